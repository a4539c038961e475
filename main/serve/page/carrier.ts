import type { Problem } from "../../../app/failure";
import type { Answer, CallName, Carrier } from "../../../app/host-contract";
import { CALL_PATH, EVENTS_PATH } from "../paths";
import { projectAfter } from "../shown-project";

/** Runs in the browser before the studio's own module, and carries the contract over HTTP. */

const TOKEN_KEY = "widerow-token";
const RETRY_MS = 2000;
const REOPEN = "Open the address that widerow serve printed when it last started, token and all.";
/** The calls after one of these must see what it did, and HTTP keeps no order between requests. */
const ORDERED: readonly CallName[] = ["saveProject", "setSecret"];

/** Takes the token out of the address, where it would be bookmarked or shown with the screen. */
function takeToken(): boolean {
  const given = new URLSearchParams(location.hash.slice(1)).get("token");
  if (!given) return false;
  sessionStorage.setItem(TOKEN_KEY, given);
  history.replaceState(null, "", location.pathname);
  return true;
}

takeToken();
// Pasting the address of a restarted server changes only the fragment, which loads nothing.
addEventListener("hashchange", () => takeToken() && location.reload());

const headers = { authorization: `Bearer ${sessionStorage.getItem(TOKEN_KEY) ?? ""}` };
const failed = (problem: Problem): Answer => ({ ok: false, problem });

async function post(body: string): Promise<Answer> {
  try {
    const response = await fetch(CALL_PATH, { method: "POST", headers, body });
    if (response.ok) return (await response.json()) as Answer;
    const hint = response.status === 401 ? REOPEN : undefined;
    return failed({ code: "usage", message: await response.text(), hint });
  } catch {
    return failed({
      code: "unreachable",
      message: "The studio's server does not answer.",
      hint: `See whether it is still running. ${REOPEN}`,
    });
  }
}

const listeners: ((event: unknown) => void)[] = [];

/** Hands on events, one a line, and connects again whenever the stream breaks. */
async function hearEvents(connected: () => void): Promise<void> {
  const response = await fetch(EVENTS_PATH, { headers }).catch(() => undefined);
  connected();
  if (response?.status === 401) return;
  const reader = response?.ok
    ? response.body?.pipeThrough(new TextDecoderStream()).getReader()
    : undefined;
  let rest = "";
  for (;;) {
    const piece = await reader?.read().catch(() => undefined);
    if (!piece || piece.done) break;
    const lines = (rest + piece.value).split("\n");
    rest = lines.pop() ?? "";
    // A listener that throws must not end the stream.
    for (const line of lines)
      for (const hear of listeners) queueMicrotask(() => hear(JSON.parse(line)));
  }
  setTimeout(() => void hearEvents(connected), RETRY_MS);
}

/** The first call waits for the stream, so that none of its events is missed. */
let ready: Promise<unknown> = new Promise<void>((connected) => void hearEvents(connected));

let project: string | undefined;

const carrier: Carrier = {
  call(name, input) {
    const body = JSON.stringify({ name, input, project });
    const answer = ready.then(async () => {
      const given = await post(body);
      project = projectAfter(name, given, project);
      return given;
    });
    if (ORDERED.includes(name)) ready = answer;
    return answer;
  },
  listen: (listener) => void listeners.push(listener),
};
Object.assign(window, { widerow: carrier });
