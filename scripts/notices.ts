import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";

function noticeOf(folder: string): string {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|copying|notice|third-?party-?notices)/i.test(file))
    .map((file) => readFileSync(join(folder, file), "utf8").trim());
  return [`==== ${name} ${version} (${license})`, ...texts].join("\n\n");
}

/** The licences of the packages that these bundled files come from, which must ship with them. */
export function noticesFor(files: readonly string[]): string {
  const folders = files.flatMap(
    (file) =>
      /^\0?(.*node_modules\/(?:@[^/]+\/)?[^/]+)\//.exec(file.replaceAll("\\", "/"))?.[1] ?? [],
  );
  const notices = new Set([...new Set(folders)].map(noticeOf));
  return `Widerow includes these packages.\n\n${[...notices].sort().join("\n\n")}\n`;
}
