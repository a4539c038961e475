import type { Description } from "../../app/design";
import { type Diagram, diagramOf } from "../../app/model/diagram";
import { diagramSvg } from "../../app/model/diagram-svg";
import { snakeCase } from "../../app/model/naming";
import { saveFile } from "../save-file";
import { ask, relationsAmong } from "../stores/catalog";
import { currentProject, useProjectStore } from "../stores/project";

/** Browsers refuse a canvas with a longer side. */
const LONGEST_SIDE = 16_000;

export async function exportDiagram(format: "svg" | "png"): Promise<void> {
  const project = currentProject();
  const descriptions = new Map<string, Description>();
  const readable = useProjectStore.getState().connected ? project.sources : {};
  for (const [name, source] of Object.entries(readable)) {
    descriptions.set(name, await ask("describe", { source }));
  }
  const [only, other] = Object.keys(project.tables);
  const diagram = diagramOf(
    project,
    descriptions,
    relationsAmong(project, descriptions),
    other ? undefined : only,
  );
  await saveDiagram(snakeCase(project.name), diagram, format);
}

async function saveDiagram(name: string, diagram: Diagram, format: "svg" | "png"): Promise<void> {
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
