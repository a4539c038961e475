import {
  Client,
  type ClientOptions,
  type QueryOptions,
  errors,
  policies,
  types,
} from "cassandra-driver";
import { Failure, certain, messageOf } from "../../app/failure";
import { addressOf, connectionOf } from "../../app/project/connections";
import type { ConnectionOf } from "../../app/project/schema";
import { listed } from "../../app/words";
import { errorText, networkCause, untilStopped } from "../network";
import type { Access } from "../run";
import { loginFailure, secretOf } from "../secret";
import { tlsHint } from "../tls";
import { BUNDLE_HINT, wayTo } from "./reaching";
import { retried } from "./retry";

export interface Cluster {
  readonly client: Client;
  readonly address: string;
  /** Reached through an Astra bundle, which also names the data centre. */
  readonly hosted: boolean;
  readonly signal: AbortSignal;
  /** A prepared statement at LOCAL_QUORUM, repeated through passing faults. */
  query(cql: string, values?: unknown[], options?: QueryOptions): Promise<types.ResultSet>;
}

const clustersOfRuns = new WeakMap<Access, Map<string, Cluster>>();

/** Connects once in a run, even where one cluster is both source and target. */
export async function clusterOf(name: string, run: Access, needed = true): Promise<Cluster> {
  const clusters = clustersOfRuns.get(run) ?? new Map<string, Cluster>();
  const cluster =
    clusters.get(name) ?? (await connect(name, await settingsOf(name, run, needed), run));
  clustersOfRuns.set(run, clusters.set(name, cluster));
  return cluster;
}

async function settingsOf(
  name: string,
  run: Access,
  needed: boolean,
): Promise<ConnectionOf<"cassandra">> {
  const connection = connectionOf(run.job.project, name);
  if (connection.kind === "cassandra") return connection;
  const address = certain(await run.ask({ kind: "local", needed }), "the local address");
  return { kind: "cassandra", hosts: [address] };
}

async function connect(
  name: string,
  settings: ConnectionOf<"cassandra">,
  run: Access,
): Promise<Cluster> {
  const { user, bundle } = settings;
  const address = addressOf(settings);
  if (settings.tls?.verify === false) {
    run.notice(
      `The certificate of Cassandra at ${address} is not checked, so another could pose as it.`,
    );
  }
  const way = await wayTo(settings, run.job.projectFolder);
  // Apart from "hosts", since a node that is named there must carry that name in its certificate.
  way.contactPoints &&= [...way.contactPoints, ...(run.peers ?? [])];
  const options: ClientOptions = {
    ...way,
    credentials: user ? { username: user, password: secretOf(run.job, name) } : undefined,
    socketOptions: { readTimeout: 30_000 },
    queryOptions: { prepare: true, consistency: types.consistencies.localQuorum },
    // Rows are turned into cells at once, so nothing keeps the socket's buffer alive for long.
    encoding: { copyBuffer: false },
  };
  const open = async (more: ClientOptions) => {
    try {
      const client = new Client({ ...options, ...more });
      run.atEnd(() => (run.signal.aborted ? void client.shutdown() : client.shutdown()));
      await untilStopped(client.connect(), run.signal);
      return client;
    } catch (error) {
      throw connectionFailure(error, name, settings);
    }
  };

  // The driver must be told its data centre before it connects, so a first connection asks.
  const findDataCenter = async () => {
    const scout = await open({
      policies: { loadBalancing: new policies.loadBalancing.RoundRobinPolicy() },
      isMetadataSyncEnabled: false,
      pooling: { warmup: false },
    });
    const chosen = chooseDataCenter([...nodesByDataCenter(scout).keys()], settings);
    await scout.shutdown();
    return chosen;
  };
  const hosted = bundle !== undefined;
  const localDataCenter = hosted ? undefined : await findDataCenter();
  const reconnection = new policies.reconnection.ExponentialReconnectionPolicy(200, 4000, true);
  const client = await open({ localDataCenter, policies: { reconnection } });

  const { signal } = run;
  const query: Cluster["query"] = (cql, values = [], more = {}) =>
    untilStopped(
      retried(() => client.execute(cql, values, more), signal),
      signal,
    );
  return { client, address, hosted, signal, query };
}

/** The address of each node, as a contact point. */
export function peersOf({ client }: Cluster): string[] {
  return client.hosts
    .values()
    .map(({ address }) => address.replace(/^(?!\[)(.*:.*):(\d+)$/, "[$1]:$2"));
}

export function nodesByDataCenter(client: Client): Map<string, number> {
  const nodes = new Map<string, number>();
  for (const { datacenter } of client.hosts.values()) {
    nodes.set(datacenter, (nodes.get(datacenter) ?? 0) + 1);
  }
  return nodes;
}

function chooseDataCenter(known: readonly string[], { dataCenter }: ConnectionOf<"cassandra">) {
  const chosen = dataCenter ?? (known.length === 1 ? known[0] : undefined);
  if (chosen !== undefined && known.includes(chosen)) return chosen;
  throw new Failure("project", `The cluster's data centres are: ${listed(known)}.`, {
    hint: 'Name the nearest of them in the connection\'s "dataCenter".',
  });
}

/** The driver wraps what each node answered in one long message. One that listens tells the most. */
function innerCause(error: unknown): unknown {
  if (!(error instanceof errors.NoHostAvailableError)) return error;
  const causes: unknown[] = Object.values(error.innerErrors ?? {});
  return (
    causes.find((cause) => !/ECONNREFUSED|UNREACH|EADDRNOTAVAIL/.test(errorText(cause))) ??
    causes[0] ??
    error
  );
}

/** A port that speaks TLS and a client that does not, or the reverse, only cut each other off. */
function reachingHint(cause: unknown, { tls, bundle }: ConnectionOf<"cassandra">): string {
  if (bundle !== undefined)
    return "Check that the database is active, and download its bundle again.";
  const usual = "Check the host and its native port, usually 9042, and that the node is up.";
  if (/ECONNREFUSED|ENOTFOUND|EAI_AGAIN|UNREACH|resolve/.test(errorText(cause))) return usual;
  const encryption = tls
    ? 'If the node does not use TLS, take "tls" away; if it asks for a client certificate, set "cert" and "key" there.'
    : 'If the node takes only TLS, give the connection "tls".';
  return tlsHint(cause) ?? `${usual} ${encryption}`;
}

function connectionFailure(error: unknown, name: string, settings: ConnectionOf<"cassandra">) {
  const server = `Cassandra at ${addressOf(settings)}`;
  const cause = innerCause(error);
  if (
    settings.bundle !== undefined &&
    !(error instanceof errors.DriverError || error instanceof Failure)
  ) {
    const message = `The bundle ${settings.bundle} cannot be used: ${networkCause(error)}.`;
    return new Failure("project", message, { hint: BUNDLE_HINT });
  }
  if (!(cause instanceof errors.AuthenticationError)) {
    return new Failure("unreachable", `${server} cannot be reached: ${networkCause(cause)}.`, {
      hint: reachingHint(cause, settings),
    });
  }
  if (settings.user) return loginFailure(server, settings.user, name, cause.message);
  return new Failure("login", `${server} asks for a login.`, {
    hint: 'Give the connection a "user".',
  });
}

/** Names what was being done when the driver or the server failed. */
export async function doing<T>(code: "source" | "target", what: string, work: () => Promise<T>) {
  try {
    return await work();
  } catch (error) {
    if (error instanceof Failure) throw error;
    const cause = innerCause(error);
    const reason = cause instanceof errors.ResponseError ? messageOf(cause) : networkCause(cause);
    throw new Failure(code, `${what} failed: ${reason}`);
  }
}
