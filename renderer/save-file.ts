import type { Diagram } from "../app/model/diagram";
import { diagramSvg } from "../app/model/diagram-svg";

/** Browsers refuse a canvas with a longer side. */
const LONGEST_SIDE = 16_000;

/** Offers a file to the user, which Electron does with its save dialog and a browser as a download. */
export function saveFile(name: string, content: Blob): void {
  const link = Object.assign(document.createElement("a"), {
    href: URL.createObjectURL(content),
    download: name,
  });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export async function saveDiagram(
  name: string,
  diagram: Diagram,
  format: "svg" | "png",
): Promise<void> {
  const { svg, width, height } = diagramSvg(diagram);
  if (format === "svg") return saveFile(`${name}.svg`, new Blob([svg], { type: "image/svg+xml" }));

  const image = Object.assign(new Image(), {
    src: `data:image/svg+xml,${encodeURIComponent(svg)}`,
  });
  await image.decode();
  const scale = Math.min(2, LONGEST_SIDE / Math.max(width, height));
  const canvas = new OffscreenCanvas(width * scale, height * scale);
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  saveFile(`${name}.png`, await canvas.convertToBlob());
}

/** Puts text on the clipboard. The newer way needs a permission, and the window is given none. */
export function copyText(text: string): void {
  const fill = (event: ClipboardEvent) => {
    event.clipboardData?.setData("text/plain", text);
    event.preventDefault();
    event.stopPropagation();
  };
  window.addEventListener("copy", fill, true);
  document.execCommand("copy");
  window.removeEventListener("copy", fill, true);
}
