import * as z from "zod";
import { Failure } from "../../../app/failure";
import type { ConnectionOf } from "../../../app/project/schema";
import { loginFailure, secretRefused } from "../../secret";
import { type Answer, asksForKerberos, contentOf } from "../web-client";
import { ADDRESS_HINT, type Namenode } from "./namenodes";

/** The failures of WebHDFS, put into words. */

export const TOKEN = "delegation token";
const BUSY = [502, 503, 504];
const NOT_ACTIVE = /^(Standby|Retriable|ObserverRetryOnActive|SafeMode)Exception$/;

const remoteErrorSchema = z.object({
  RemoteException: z.object({ exception: z.string(), message: z.string().nullish() }),
});

export class UnknownOperation extends Failure {}

/** Who is asking. */
export interface Caller extends Pick<ConnectionOf<"hdfs">, "login" | "user"> {
  /** That of the connection. */
  readonly name: string;
  readonly token?: string;
}

/** Why a request about `path` failed, or nothing if only because the path does not exist. */
export function refusalOf(
  answer: Answer,
  caller: Caller,
  namenode: Namenode,
  path: string,
): Failure | undefined {
  const { shown } = namenode;
  const remote = contentOf(answer, remoteErrorSchema)?.RemoteException;
  if (!remote) return bareRefusal(answer, caller, namenode);
  const { exception, message } = remote;
  if (exception === "FileNotFoundException") return undefined;

  const cause = `${exception}: ${withoutTokens(message?.split("\n")[0] ?? "", caller)}`;
  // A standby that is given a token wraps its own exception in another.
  if (NOT_ACTIVE.test(exception) || cause.includes("StandbyException")) {
    return new Failure("unreachable", `${shown} is not the active namenode: ${cause}`, {
      hint: "List the cluster's other namenodes in the connection's \"standbys\".",
    });
  }
  if (caller.login === "token" && /InvalidToken|Security/.test(exception)) {
    return tokenRefused(caller, namenode, cause);
  }
  const refusal = `HDFS refused ${path}: ${cause}`;
  if (answer.status === 400) return new UnknownOperation("source", refusal);
  return new Failure(/AccessControl|Security/.test(exception) ? "login" : "source", refusal);
}

/** For an answer without an exception of Hadoop's, as from a gateway or a filter before it. */
function bareRefusal(answer: Answer, caller: Caller, namenode: Namenode): Failure {
  const { name, login, user = "" } = caller;
  const { shown } = namenode;
  const cause = `HTTP ${answer.status}`;
  if (BUSY.includes(answer.status)) {
    return new Failure("unreachable", `${shown} is not ready (${cause}).`);
  }
  const aboutLogin = answer.status === 401 || (answer.status === 403 && login);
  if (!aboutLogin) return foreignAnswer(namenode, cause);
  if (login === "password") return loginFailure(shown, user, name, cause);
  if (login === "token") return tokenRefused(caller, namenode, cause);
  const hint = asksForKerberos(answer)
    ? 'It uses Kerberos, which Widerow lacks. Fetch a delegation token, and set "login": "token".'
    : 'Set the connection\'s "user" and, for a gateway such as Knox, "login": "password".';
  return new Failure("login", `${shown} asks for a login (${cause}).`, { hint });
}

function tokenRefused({ name }: Caller, { shown }: Namenode, cause: string): Failure {
  return secretRefused(`${shown} refused the ${TOKEN}: ${cause}`, name, TOKEN);
}

function withoutTokens(text: string, { token }: Caller): string {
  const plain = token ? text.replaceAll(token, "…") : text;
  return plain.replace(/\b(delegation|token|_)=[^&\s]+/g, "$1=…");
}

export function foreignAnswer({ shown }: Namenode, answer: string): Failure {
  const message = `${shown} answered with ${answer}, which is not WebHDFS.`;
  return new Failure("unreachable", message, { hint: ADDRESS_HINT });
}
