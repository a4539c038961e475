import { readFile } from "node:fs/promises";
import { extname, join } from "node:path";

const CONTENT_TYPES: Readonly<Record<string, string>> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".svg": "image/svg+xml",
  ".ttf": "font/ttf",
};

/** Styles may be inline because the dialog, canvas and editor libraries set some. Nothing else may. */
export const PAGE_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data: blob:",
  "font-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join("; ");

/** A file of the built renderer. The pattern admits no way out of its folder. */
export async function pageAt(path: string) {
  const type = CONTENT_TYPES[extname(path)];
  if (!type || !/^\/(assets\/)?[\w-]+(\.[\w-]+)+$/.test(path)) return undefined;
  const body = await readFile(join(__dirname, "renderer", path)).catch(() => undefined);
  return body && { type, body };
}
