import { webcrypto } from "node:crypto";
import { BlobServiceClient, RestError, StorageSharedKeyCredential } from "@azure/storage-blob";
import { Failure } from "../../../app/failure";
import { type AzureLogin, endpointOf, readAzureLogin } from "../../../app/project/azure-address";
import { AZURE_SECRET } from "../../../app/project/logins";
import type { ConnectionOf } from "../../../app/project/schema";
import { noteClearText, parsedUrl } from "../../http";
import { SILENCE_MS, SILENT, networkCause } from "../../network";
import type { Access } from "../../run";
import { secretOf, secretRefused } from "../../secret";

// The library expects this global, which Node 18 lacks.
if (!("crypto" in globalThis)) Object.assign(globalThis, { crypto: webcrypto });

const OPTIONS = { retryOptions: { maxTries: 4, retryDelayInMs: 200, maxRetryDelayInMs: 4000 } };
const BAD_SECRET = /^(AuthenticationFailed|InvalidAuthenticationInfo)$/;

/** A storage account, with its failures put into words. */
export class Account {
  readonly endpoint: string;
  readonly service: BlobServiceClient;
  private readonly login: AzureLogin;

  constructor(
    private readonly name: string,
    private readonly connection: ConnectionOf<"azure">,
    private readonly run: Access,
  ) {
    this.login = connection.anonymous ? {} : loginFor(name, connection, run);
    const { account } = connection;
    const { key, sas, emulator } = this.login;
    this.endpoint = endpointOf({ account, endpoint: connection.endpoint ?? this.login.endpoint });
    const url = parsedUrl(this.endpoint);
    if (!url || url.search)
      throw new Failure("project", `The endpoint of "${name}" is not an address.`);
    if (sas && !key) noteClearText(name, url, run);
    this.service = emulator
      ? BlobServiceClient.fromConnectionString("UseDevelopmentStorage=true", OPTIONS)
      : key
        ? new BlobServiceClient(url.href, new StorageSharedKeyCredential(account, key), OPTIONS)
        : new BlobServiceClient(sas ? `${url.href}?${sas}` : url.href, undefined, OPTIONS);
  }

  /** Gives nothing if what was asked for is not there, or no longer as it was. */
  async ask<T>(
    shown: string,
    request: (abortSignal: AbortSignal) => Promise<T>,
  ): Promise<T | undefined> {
    const { signal } = this.run;
    signal.throwIfAborted();
    const stopping = new AbortController();
    const stop = () => stopping.abort();
    const timer = setTimeout(stop, SILENCE_MS);
    signal.addEventListener("abort", stop);
    try {
      return await request(stopping.signal);
    } catch (error) {
      signal.throwIfAborted();
      if (error instanceof RestError && [404, 412].includes(error.statusCode ?? 0))
        return undefined;
      throw this.failureOf(stopping.signal.aborted ? new Error(SILENT) : error, shown);
    } finally {
      clearTimeout(timer);
      signal.removeEventListener("abort", stop);
    }
  }

  private failureOf(error: unknown, shown: string): Failure {
    const cause = networkCause(error)
      .replace(/sig=[^&\s"]+/g, "sig=…")
      .replace(/\.$/, "");
    const { statusCode: status, response } = error instanceof RestError ? error : {};
    if (!status || status >= 500) {
      return new Failure("unreachable", `Azure at ${this.endpoint} cannot be reached: ${cause}.`, {
        hint: "Check the account's name, and the endpoint if it has one.",
      });
    }
    const code = response?.headers.get("x-ms-error-code") ?? `HTTP ${status}`;
    const message = `Azure refused ${shown}: ${code}${cause && `: ${cause}`}.`;
    if (![401, 403, 409].includes(status) || code.startsWith("Blob"))
      return new Failure("source", message);
    if (this.connection.anonymous) {
      return new Failure("login", message, {
        hint: `It is not public, so it needs a ${AZURE_SECRET}.`,
      });
    }
    if (this.login.key || BAD_SECRET.test(code))
      return secretRefused(message, this.name, AZURE_SECRET);
    return new Failure("login", message, {
      hint:
        "A SAS must allow reading and listing, and must not have expired. If it is for one " +
        'container, name that in the connection\'s "container".',
    });
  }
}

/** A secret that names an account or an address is sent to no other. */
function loginFor(name: string, connection: ConnectionOf<"azure">, run: Access): AzureLogin {
  const login = readAzureLogin(secretOf(run.job, name, AZURE_SECRET));
  const refuse = (fault: string) =>
    secretRefused(`The secret of "${name}" ${fault}.`, name, AZURE_SECRET);
  if (!login?.key && !login?.sas && !login?.emulator) throw refuse(`is no account ${AZURE_SECRET}`);
  if (login.account && login.account !== connection.account) {
    throw refuse(`is for the account ${login.account}, not ${connection.account}`);
  }
  if (login.account && connection.endpoint && endpointOf(login) !== endpointOf(connection)) {
    throw refuse(`is for another endpoint than ${connection.endpoint}`);
  }
  return login;
}
