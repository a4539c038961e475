import { protocol } from "electron";
import { PAGE_POLICY, pageAt } from "../host/pages";

export const ORIGIN = "widerow://studio";

/** To be called before the app is ready. */
export function declareProtocol(): void {
  protocol.registerSchemesAsPrivileged([
    { scheme: "widerow", privileges: { standard: true, secure: true } },
  ]);
}

export function servePages(): void {
  protocol.handle("widerow", async ({ url }) => {
    const page = url.startsWith(ORIGIN) && (await pageAt(url.slice(ORIGIN.length)));
    if (!page) return new Response(null, { status: 404 });
    return new Response(page.body, {
      headers: { "content-type": page.type, "content-security-policy": PAGE_POLICY },
    });
  });
}
