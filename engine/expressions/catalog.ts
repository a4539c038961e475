import { Failure } from "../../app/failure";
import type { Workspace } from "../workspace/workspace";

/** Decides which functions an expression may call: those that depend on their arguments alone. */
export interface Catalog {
  /** Fails, with the reason, for a function that cannot be used. */
  kindOf(name: string): "call" | "aggregate";
}

/** Functions that Widerow compiles itself and DuckDB does not list. */
const OURS = ["name_uuid"];

/** DuckDB lists these as consistent, but they read the process, or name a function in a string. */
const OUTSIDE_THE_ROW =
  /^(wr_|__|pg_|has_|inet_|current_|duckdb_|txid_)|^(getenv|getvariable|version|user|session_user|alias|age|vector_type|json_(de)?serialize_\w+|(list_|array_)?aggr(egate)?|\w+_description)$/;

/** These give another answer when rows arrive in another order, whatever order is asked for. */
const ESTIMATES = /^(approx_|reservoir_)/;

export async function readCatalog(workspace: Workspace): Promise<Catalog> {
  const rows = await workspace.rows(`
    SELECT function_name, bool_or(function_type = 'aggregate'),
      bool_or(stability <> 'CONSISTENT'), string_agg(macro_definition, ' ')
    FROM duckdb_functions() WHERE function_type IN ('scalar', 'aggregate', 'macro') GROUP BY 1`);
  const functions = new Map(
    rows.map(([name, aggregate, volatile, body]) => [
      String(name).toLowerCase(),
      { aggregate, volatile, body: String(body ?? "").toLowerCase() },
    ]),
  );

  /** A macro hides what it calls from the compiler, which then cannot check it. */
  const hidesSomething = (body: string) =>
    /\bselect\b| \/ |\bunnest\(/.test(body) ||
    [...body.matchAll(/(\w+)"?\(|\b(current_\w+)/g)].some(([, call, word]) => {
      const name = call ?? word ?? "";
      const inner = functions.get(name);
      return inner?.volatile || inner?.aggregate || OUTSIDE_THE_ROW.test(name);
    });

  return {
    kindOf(name) {
      if (OURS.includes(name)) return "call";
      const known = functions.get(name);
      if (!known) throw new Failure("expression", `There is no function ${name}().`);
      if (known.volatile || ESTIMATES.test(name)) {
        const hint = name.includes("uuid")
          ? "Use name_uuid(...) of the row's own key: it gives the same UUID in every run."
          : undefined;
        const message = `${name}() can give another result in each run, which could not be verified.`;
        throw new Failure("expression", message, { hint });
      }
      if (OUTSIDE_THE_ROW.test(name) || hidesSomething(known.body)) {
        throw new Failure("expression", `${name}() cannot be used in a project's expressions.`);
      }
      return known.aggregate ? "aggregate" : "call";
    },
  };
}
