import { dirname } from "node:path";
import type { DesignCall, DesignInput } from "../../app/design-contract";
import { Failure, failureOf, problemOf } from "../../app/failure";
import type { Handlers } from "../../app/host-contract";
import { PASSED_CALLS, type PassedCall } from "../../app/passed-calls";
import { connectionOf } from "../../app/project/connections";
import { placeOf } from "../../app/project/faults";
import { faultsOf } from "../../app/project/rules";
import type { Project, Source } from "../../app/project/schema";
import { aloneIn } from "../../app/project/user-types";
import type { LocalCassandra } from "../local-cassandra/local-cassandra";
import type { DesignThread } from "./design-thread";
import type { ProjectHolder } from "./open-project";
import { tableNamed } from "./project-file";
import { rejectsFileOf } from "./run-history";
import type { Vault } from "./vault";

const UNUSED_LOCAL = { dataCenters: [{ name: "datacenter1", nodes: 1 }], tables: [] };

export interface HostParts {
  readonly holder: ProjectHolder;
  readonly vault: Vault;
  readonly design: DesignThread;
  readonly local: LocalCassandra;
}

/** The calls that the design worker answers, once the host has checked them and added passwords. */
export function designCalls({
  holder,
  vault,
  design,
  local,
}: HostParts): Pick<Handlers, DesignCall> {
  async function ask<Name extends DesignCall>(
    name: Name,
    input: DesignInput<Name>,
    project = holder.current.project,
    secrets = vault.secretsFor(project),
  ) {
    const projectFolder = dirname(holder.current.path);
    try {
      return await design.ask(name, input, { project, projectFolder, secrets });
    } catch (error) {
      const problem = problemOf(error);
      await vault.heed(problem, project, secrets);
      const locked = vault.locked(project).some((one) => problem.place === `connections.${one}`);
      if (!locked || problem.code !== "usage") throw error;
      throw failureOf({ ...problem, hint: "Enter it in the connection's form." });
    }
  }

  function checked(source: Source): Source {
    const [fault] = faultsOf({ ...holder.current.project, sources: { source }, tables: {} });
    if (!fault) return source;
    const field = fault.path[2];
    const subject = field === undefined ? "The source" : `The source's ${String(field)}`;
    throw new Failure("project", `${subject} ${fault.message}.`);
  }

  const passed = (Object.keys(PASSED_CALLS) as PassedCall[]).map(
    (name) => [name, (input: DesignInput<PassedCall>) => ask(name, input)] as const,
  );

  return {
    ...(Object.fromEntries(passed) as Pick<Handlers, PassedCall>),
    testConnection({ name, connection, secret }) {
      const project = { ...holder.current.project, connections: { [name]: connection } };
      return ask(
        "testConnection",
        { name },
        project,
        secret === undefined ? undefined : { [name]: secret },
      );
    },
    browse(input) {
      if (!Object.hasOwn(holder.current.project.connections, input.connection)) {
        throw new Failure("usage", `The project has no connection "${input.connection}".`);
      }
      return ask("browse", input);
    },
    describe: ({ source }) => ask("describe", { source: checked(source) }),
    relations: ({ source }) => ask("relations", { source: checked(source) }),
    proposeJoins: ({ from, to }) => ask("proposeJoins", { from: checked(from), to: checked(to) }),
    preview: ({ project, table, whole }) =>
      ask("preview", { table, whole }, withOnly(table, project)),
    resample: () => ask("resample", {}),
    async viewTarget() {
      const { project } = holder.current;
      const isLocal = connectionOf(project, project.target.connection).kind === "local";
      return isLocal && !local.used ? UNUSED_LOCAL : ask("viewTarget", {});
    },
    rejects: async ({ id, table, offset }) =>
      ask("rejects", { file: await rejectsFileOf(id, holder.current.path), table, offset }),
  };
}

/** A fault in another table is no reason to refuse the preview of this one. */
function withOnly(table: string, project: Project): Project {
  tableNamed(project, table);
  const narrowed = aloneIn(project, table);
  const [fault] = faultsOf(narrowed);
  if (!fault) return narrowed;
  throw new Failure("project", fault.message, { place: placeOf(fault.path) });
}
