import { randomBytes, timingSafeEqual } from "node:crypto";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { type IncomingMessage, type ServerResponse, createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { Failure, messageOf } from "../../app/failure";
import type { Answer } from "../../app/host-contract";
import { inTurn } from "../host/home";
import { PAGE_POLICY, pageAt } from "../host/pages";
import { Studio } from "../host/studio";
import { CALL_PATH, CARRIER_PATH, EVENTS_PATH } from "./paths";
import { choosesProject, projectAfter } from "./shown-project";

const LOOPBACK = "127.0.0.1";
const LARGEST_CALL_BYTES = 16 * 2 ** 20;

const HEADERS = {
  "content-security-policy": `${PAGE_POLICY}; connect-src 'self'`,
  "x-content-type-options": "nosniff",
  "cross-origin-resource-policy": "same-origin",
  "referrer-policy": "no-referrer",
  "cache-control": "no-store",
};

export interface Serving {
  /** The address to open, with its token. */
  readonly address: string;
  readonly studio: Studio;
  close(): Promise<void>;
}

interface Call {
  readonly name?: unknown;
  readonly input?: unknown;
  /** The path of the project that the caller shows. */
  readonly project?: unknown;
}

class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** Shows the studio to a browser on this machine, or at the far end of a tunnel to it. */
export async function serve(port: number, project: string | undefined): Promise<Serving> {
  const token = randomBytes(32).toString("base64url");
  const listeners = new Set<ServerResponse>();
  const emit = (event: unknown) =>
    listeners.forEach((to) => to.write(`${JSON.stringify(event)}\n`));
  const studio = new Studio({ emit }, project);
  const answer = answererOf(studio);

  async function respond(request: IncomingMessage, response: ServerResponse): Promise<void> {
    refuseStrangers(request);
    const [path = ""] = (request.url ?? "").split("?");
    if (path === CALL_PATH) {
      admit(request, "POST", token);
      send(response, 200, "application/json", JSON.stringify(await answer(await callIn(request))));
    } else if (path === EVENTS_PATH) {
      admit(request, "GET", token);
      response
        .writeHead(200, { ...HEADERS, "content-type": "application/x-ndjson" })
        .flushHeaders();
      listeners.add(response.on("close", () => listeners.delete(response)));
    } else {
      const page = request.method === "GET" && (await pageFor(path));
      if (page) send(response, 200, page.type, page.body);
      // Browsers ask for an icon unbidden, and log an error if there is none.
      else if (path === "/favicon.ico") response.writeHead(204, HEADERS).end();
      else throw new Refusal(404, "There is no such page.");
    }
  }

  const server = createServer((request, response) => {
    respond(request, response).catch((error: unknown) => {
      const status = error instanceof Refusal ? error.status : 500;
      send(response, status, "text/plain; charset=utf-8", messageOf(error));
    });
  });
  await once(server.listen(port, LOOPBACK), "listening").catch((error: NodeJS.ErrnoException) => {
    const cause = error.code === "EADDRINUSE" ? "it is in use" : messageOf(error);
    throw new Failure("usage", `Port ${port} cannot be served on: ${cause}.`, {
      hint: "Choose another, or leave --port out to get a free one.",
    });
  });
  return {
    address: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/#token=${token}`,
    studio,
    async close() {
      server.close();
      for (const listener of listeners) listener.end();
      listeners.clear();
      server.closeAllConnections();
      await studio.close();
    },
  };
}

/** Refuses a call that is meant for another project than the open one. */
function answererOf(studio: Studio): (call: Call) => Promise<Answer> {
  const turn = inTurn();
  let open: string | undefined;
  return async ({ name, input, project }) => {
    if (choosesProject(name)) {
      return turn(async () => {
        const answer = await studio.answer(name, input);
        open = projectAfter(name, answer, open);
        return answer;
      });
    }
    // The console's tabs name their project themselves.
    const fits = project === undefined || name === "saveConsole";
    if (fits || (await turn(async () => project === open))) return studio.answer(name, input);
    const message = "Another tab has closed this project, or opened another.";
    return { ok: false, problem: { code: "usage", message, hint: "Reload this page." } };
  };
}

function send(response: ServerResponse, status: number, type: string, body: string | Buffer): void {
  response.writeHead(status, { ...HEADERS, "content-type": type }).end(body);
}

/**
 * A foreign site can point its own name at loopback, or post to us from its pages. The port in
 * Host may be any, since a tunnel's near end need not have ours.
 */
function refuseStrangers({ headers: { host = "", origin } }: IncomingMessage): void {
  if (!/^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/.test(host)) {
    throw new Refusal(403, "The studio answers only at a loopback address.");
  }
  if (origin !== undefined && origin !== `http://${host}`) {
    throw new Refusal(403, "The studio answers only its own page.");
  }
}

function admit(request: IncomingMessage, method: string, token: string): void {
  const [given, wanted] = [
    Buffer.from(request.headers.authorization ?? ""),
    Buffer.from(`Bearer ${token}`),
  ];
  if (given.length !== wanted.length || !timingSafeEqual(given, wanted)) {
    throw new Refusal(401, "This page does not have the token of the studio that is being served.");
  }
  if (request.method !== method) throw new Refusal(405, `This address takes only ${method}.`);
}

async function callIn(request: IncomingMessage): Promise<Call> {
  const pieces: Buffer[] = [];
  let size = 0;
  for await (const piece of request as AsyncIterable<Buffer>) {
    size += piece.length;
    if (size <= LARGEST_CALL_BYTES) pieces.push(piece);
  }
  if (size > LARGEST_CALL_BYTES) throw new Refusal(413, "The call is too large.");
  try {
    return { ...JSON.parse(Buffer.concat(pieces).toString()) };
  } catch {
    // The parser's own message quotes the text, which may hold a password.
    throw new Refusal(400, "The call is not JSON.");
  }
}

/** The window's own pages, with the carrier put in where Electron has its preload script. */
async function pageFor(path: string) {
  if (path === CARRIER_PATH) {
    const body = await readFile(join(__dirname, "carrier.js"));
    return { type: "text/javascript; charset=utf-8", body };
  }
  if (path !== "/" && path !== "/index.html") return pageAt(path);
  const page = await pageAt("/index.html");
  const script = `<script src="${CARRIER_PATH}"></script>`;
  return page && { ...page, body: page.body.toString().replace("<script", `${script}<script`) };
}
