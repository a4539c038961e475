import { certain } from "../../app/failure";
import { type Finding, acceptableLoss } from "../../app/findings";
import { plural } from "../../app/words";
import { countsRepeats } from "../expressions/aggregates";
import { aggregatesIn, inputsIn, valueInputsIn } from "../expressions/syntax";
import { KEPT, type Shaped, idName, idNames } from "../shape/shaped";
import { literal } from "../workspace/sql";
import type { Workspace } from "../workspace/workspace";
import { type Selection, examplesOf } from "./records";

/** The finding for a join that adds `count` rows. It is a loss only if it inflates an aggregate. */
export async function fanOut(shaped: Shaped, input: number, count: number, workspace: Workspace) {
  const source = shaped.table.inputs[input]?.alias;
  const ids = idNames(input).join(", ");
  const multiplied: Selection = {
    from: `(SELECT ${ids}, NULL AS fate, count(DISTINCT ${idName(input)}) AS partners
            FROM ${shaped.rows} GROUP BY ${ids})`,
    where: "partners > 1",
    inputs: [...idNames(input).keys()],
    keyed: false,
    reason: `'matches ' || partners || ${literal(` rows of ${source}`)}`,
  };
  const examples = await examplesOf(shaped, [multiplied], workspace);
  const found = { code: "fan-out", count, source, examples } as const;
  const adds = `The join with ${source} adds ${plural(count, "row")}, since some rows match several`;
  const inflated = await inflatedColumns(shaped, workspace);
  if (inflated.length === 0) {
    return { ...found, severity: "notice", accepted: true, message: `${adds}.` } satisfies Finding;
  }
  const message = `${adds}. That counts rows more than once in ${inflated.join(", ")}.`;
  const fix = `Join on columns that are unique in ${source}, or aggregate a column of ${source}`;
  return acceptableLoss(shaped.table.accept, { ...found, message, fix });
}

/** The columns with an aggregate that meets the same source rows twice within one group. */
async function inflatedColumns(shaped: Shaped, workspace: Workspace): Promise<string[]> {
  const { values, layout } = shaped.table;
  const inflated: string[] = [];
  for (const { name, index } of layout.columns) {
    for (const node of aggregatesIn(certain(values[index], name).tree).filter(countsRepeats)) {
      // count(*) names no source, and is taken to count the rows of `from`.
      const counted = [valueInputsIn(node), inputsIn(node)].find((inputs) => inputs.length > 0);
      const ids = (counted ?? [0]).map(idName);
      const repeated = `(SELECT 1 FROM ${shaped.rows}
        WHERE ${KEPT} AND coalesce(${ids.join(", ")}) IS NOT NULL
        GROUP BY ${[...shaped.groups, ...ids].join(", ")} HAVING count(*) > 1)`;
      if (!inflated.includes(name) && (await workspace.count(repeated)) > 0) inflated.push(name);
    }
  }
  return inflated;
}
