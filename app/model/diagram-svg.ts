import { clipped } from "../words";
import { type Box, type Diagram, SIZES, pathOf } from "./diagram";

const MARGIN = 70;

const STYLE = `text { font: 12px Inter, "Segoe UI", system-ui, sans-serif; fill: #1b2030 }
.name { font-weight: 600; font-size: 13px } .type { fill: #596175; text-anchor: end }
.mark { fill: #3554d1; font-weight: 600; font-size: 10px }
rect { fill: #fff; stroke: #c6cbd6 } .target { stroke: #3554d1 }
path { fill: none; stroke: #8b93a7 } .foreign-key { stroke-dasharray: 4 3 }`;

function text(x: number, y: number, style: string, content: string, room: number): string {
  const safe = clipped(content, room)
    .replace(/\p{Cc}/gu, " ")
    .replace(/[<>&]/g, (c) => `&#${c.charCodeAt(0)};`);
  return `<text x="${x}" y="${y}" class="${style}">${safe}</text>`;
}

function boxSvg({ kind, name, rows, x, y, width, height }: Box): string {
  const lines = rows.map((row, index) => {
    const baseline = y + SIZES.head + index * SIZES.row + 17;
    return [
      text(x + 8, baseline, "mark", row.mark, 2),
      text(x + 30 + row.nest.length * 12, baseline, "", row.name, 17),
      text(x + width - 8, baseline, "type", row.type, kind === "source" ? 14 : 18),
    ].join("");
  });
  return [
    `<rect class="${kind}" x="${x}" y="${y}" width="${width}" height="${height}" rx="6"/>`,
    `<path d="M${x} ${y + SIZES.head}h${width}"/>`,
    text(x + 8, y + 20, "name", name, 30),
    ...lines,
  ].join("\n");
}

/** The diagram as a picture that stands alone. */
export function diagramSvg({ boxes, lines }: Diagram): {
  svg: string;
  width: number;
  height: number;
} {
  const width = Math.max(0, ...boxes.map((box) => box.x + box.width)) + 2 * MARGIN;
  const height = Math.max(0, ...boxes.map((box) => box.y + box.height)) + 2 * MARGIN;
  const byId = new Map(boxes.map((box) => [box.id, box]));
  const svg = [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="${-MARGIN} ${-MARGIN} ${width} ${height}">`,
    `<style>${STYLE}</style>`,
    `<rect x="${-MARGIN}" y="${-MARGIN}" width="${width}" height="${height}" style="stroke: none"/>`,
    ...lines.map((line) => `<path class="${line.kind}" d="${pathOf(line, byId).path}"/>`),
    ...boxes.map(boxSvg),
    "</svg>",
  ].join("\n");
  return { svg, width, height };
}
