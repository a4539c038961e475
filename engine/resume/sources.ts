import { createHash } from "node:crypto";
import type { FinishedSource } from "../../app/checkpoint";
import { at } from "../../app/failure";
import type { Access } from "../run";
import { connectToServer } from "../sources/connect";
import type { Connector, OpenSource } from "../sources/source";
import type { Workspace } from "../workspace/workspace";
import type { Journal } from "./journal";

type Description = Pick<OpenSource, "columns" | "keys" | "files" | "readAs">;

export function digestOf(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value)).digest("base64url").slice(0, 22);
}

/** The plan has put `cellTimes` among the columns, where a table needs them. */
export function descriptionOf({ columns, keys, files, readAs }: OpenSource): Description {
  return { columns, keys, files, readAs };
}

/** Answers for each finished source from the checkpoint, so it may have changed or gone since. */
export function resumedConnector({ state }: Journal, access: () => Access): Connector {
  const connectors = new Map<string, Connector>();
  return {
    async open(source, name) {
      const finished = state.sources.find((one) => one.name === name);
      if (finished) {
        const read = () => Promise.reject(new Error(`${name} has been read already`));
        return { ...(finished.description as Description), read };
      }
      const { connection } = source;
      const connector =
        connectors.get(connection) ??
        (await at(`connections.${connection}`, () => connectToServer(connection, access())));
      connectors.set(connection, connector);
      return connector.open(source, name);
    },
  };
}

/**
 * The workspace, with a memory for counts. A column's type holds functions and cannot be saved,
 * but with these counts it is found again without a look at the rows.
 */
export function remembering(workspace: Workspace, counted: FinishedSource["counted"]): Workspace {
  const counts = async (from: string, aggregates: Record<string, string>) =>
    (counted[digestOf([from, aggregates])] ??= await workspace.counts(from, aggregates));
  return new Proxy(workspace, {
    get: (target, key) => (key === "counts" ? counts : (Reflect.get(target, key) as unknown)),
  });
}
