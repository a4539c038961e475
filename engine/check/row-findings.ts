import { namesOf } from "../../app/cql/layout";
import { type Finding, acceptableLoss } from "../../app/findings";
import { plural } from "../../app/words";
import { KEPT, type Shaped, cellName, cellNames, cellValue } from "../shape/shaped";
import { allOf, firstOf, literal } from "../workspace/sql";
import type { Workspace } from "../workspace/workspace";
import { type Selection, allWhere, countOf, examplesOf, resultsWhere } from "./records";

/** The findings about single rows and their keys. */
export async function rowFindings(shaped: Shaped, workspace: Workspace): Promise<Finding[]> {
  const findings = await staticConflicts(shaped, workspace);
  for (const part of shaped.parents ? [shaped, shaped.parents] : [shaped]) {
    const found = [
      await keyCollision(part, workspace),
      ...(await acceptableLosses(part, workspace)),
    ];
    const about = part === shaped ? {} : { source: part.table.inputs[0]?.alias };
    findings.push(...found.flatMap((finding) => (finding ? [{ ...finding, ...about }] : [])));
  }
  return findings;
}

export async function acceptableLosses(shaped: Shaped, workspace: Workspace): Promise<Finding[]> {
  const kinds = [
    {
      code: "null-key",
      selections: allWhere(shaped, "fate = 'null-key'"),
      effect: "cannot be stored, because a part of the key is null or the partition key is empty",
      fix: "Give the key a value with coalesce(...), or filter such rows out",
    },
    {
      code: "bad-value",
      selections: allWhere(shaped, "fate = 'bad-value'"),
      effect: "cannot be stored, because a value cannot be read or does not fit its type",
      fix: "Mend the source, or change the column's type or expression",
    },
    {
      code: "too-large",
      selections: allWhere(shaped, "fate = 'too-large'"),
      effect: "cannot be stored, being past Cassandra's limit of size",
      fix: "Shorten the value or leave its column out",
    },
    {
      code: "lost-precision",
      selections: [
        {
          ...resultsWhere(shaped, "loss IS NOT NULL AND (fate IS NULL OR fate = 'overwritten')"),
          reason: "loss",
        },
      ],
      effect: "would lose digits of a number or a time",
      fix: "Choose a type that holds them, or cut them yourself with round(...) or date_trunc(...)",
      ...(shaped.table.preserved && {
        effect: "would lose digits, or the separate times of a collection's members",
        fix: "Change the column's type or expression, or leave it out",
      }),
    },
  ] as const;

  const findings: Finding[] = [];
  for (const { code, selections, effect, fix } of kinds) {
    let count = 0;
    for (const selection of selections) count += await countOf(selection, workspace);
    if (count === 0) continue;
    const examples = await examplesOf(shaped, selections, workspace);
    const message = `${plural(count, "row")} ${effect}.`;
    findings.push(acceptableLoss(shaped.table.accept, { code, count, message, fix, examples }));
  }
  return findings;
}

async function keyCollision(shaped: Shaped, workspace: Workspace): Promise<Finding | undefined> {
  const count = await workspace.count(`${shaped.results} WHERE fate = 'overwritten'`);
  if (count === 0) return undefined;
  const { layout, duplicates } = shaped.table;
  const sameKey = layout.key.map(cellName).map((k) => `own.${k} IS NOT DISTINCT FROM loser.${k}`);
  const contested = `(SELECT * FROM ${shaped.results} own SEMI JOIN
    (SELECT * FROM ${shaped.results} WHERE fate = 'overwritten') loser ON ${allOf(sameKey)})`;
  const selection: Selection = {
    ...resultsWhere(shaped, `${KEPT} OR fate = 'overwritten'`),
    from: contested,
    reason: `coalesce(reason, ${literal(duplicates ? "is kept" : "another row has this key")})`,
    byKey: true,
  };
  const rows = plural(count, "row");
  const shared = `the same key (${namesOf(layout.key)})`;
  return {
    code: "key-collision",
    count,
    severity: "loss",
    accepted: duplicates !== undefined,
    message: duplicates
      ? `${rows} will give way to another with ${shared}: the ${duplicates.keep} one is kept.`
      : `${rows} would be overwritten by another with ${shared}.`,
    fix: duplicates
      ? undefined
      : 'Add a column that tells them apart to the key, or set "duplicates" to say which is kept.',
    examples: await examplesOf(shaped, [selection], workspace, 6),
  };
}

/** A null beside a value is a conflict too: Cassandra would show the value on both rows. */
async function staticConflicts(shaped: Shaped, workspace: Workspace): Promise<Finding[]> {
  const { columns, partition } = shaped.table.layout;
  const key = cellNames(partition);
  const findings: Finding[] = [];
  for (const column of columns.filter(({ role }) => role === "static")) {
    const variants = `SELECT DISTINCT ${key}, ${cellValue(column)} FROM ${shaped.staged}`;
    const torn = `(SELECT ${key} FROM (${variants}) GROUP BY ${key} HAVING count(*) > 1)`;
    const count = await workspace.count(torn);
    if (count === 0) continue;
    const oneOfEach = `(SELECT DISTINCT ON (${key}, ${cellValue(column)}) *
      FROM ${shaped.results} SEMI JOIN ${torn} USING (${key}) WHERE ${KEPT}
      ORDER BY ${cellNames(shaped.table.layout.key)})`;
    const has = (what: string) => literal(`has ${what} ${column.name}`);
    const reason = firstOf(
      [{ when: `${cellName(column)} IS NULL`, then: has("no") }],
      has("its own"),
    );
    const selection = { ...resultsWhere(shaped, KEPT), from: oneOfEach, reason, byKey: true };
    findings.push({
      code: "static-conflict",
      count,
      severity: "loss",
      accepted: false,
      message: `The static column ${column.name} has several values in ${plural(count, "partition")}, and only one would remain.`,
      fix: `Make ${column.name} a regular column, or choose a partition key that it depends on.`,
      examples: await examplesOf(shaped, [selection], workspace, 6),
    });
  }
  return findings;
}
