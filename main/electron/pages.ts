import { readFile } from "node:fs/promises";
import { extname, join } from "node:path";
import { protocol } from "electron";

export const ORIGIN = "widerow://studio";

const CONTENT_TYPES: Readonly<Record<string, string>> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
};

/** Styles may be inline because the dialog library sets some. Nothing else may. */
const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self' 'unsafe-inline'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join("; ");

/** To be called before the app is ready. */
export function declareProtocol(): void {
  protocol.registerSchemesAsPrivileged([
    { scheme: "widerow", privileges: { standard: true, secure: true } },
  ]);
}

/** Serves the built renderer. The pattern admits no way out of its folder. */
export function servePages(): void {
  protocol.handle("widerow", async ({ url }) => {
    const path = url.startsWith(ORIGIN) ? url.slice(ORIGIN.length) : "";
    const type = CONTENT_TYPES[extname(path)];
    const known = type && /^\/(assets\/)?[\w-]+\.\w+$/.test(path);
    const body =
      known && (await readFile(join(__dirname, "renderer", path), "utf8").catch(() => ""));
    if (!body) return new Response(null, { status: 404 });
    return new Response(body, {
      headers: { "content-type": type, "content-security-policy": POLICY },
    });
  });
}
