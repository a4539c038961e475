import type { Edit, KeyPart } from "../../app/edits/edit";
import { Failure, certain } from "../../app/failure";
import { copyOf, oneToOne, sourceFor } from "../../app/model/mapping";
import { freeName, snakeCase } from "../../app/model/naming";
import { nestedColumn } from "../../app/model/nesting";
import { NewTypes } from "../../app/model/new-types";
import { type Place, aliasOf, columnsOf, holderAt, inputsOf } from "../../app/model/place";
import {
  type Hop,
  aliasIn,
  findRoute,
  joinByHand,
  joinsAlong,
  pairsOf,
} from "../../app/model/relations";
import type { Join, Source } from "../../app/project/schema";
import { ask } from "../stores/catalog";
import { commit, connect, currentProject } from "../stores/project";
import { complain, openDialog, select, showTable, useView, useWaiting } from "../stores/view";
import { JoinDialog } from "./join-dialog";
import { JoinOrNestDialog } from "./join-or-nest-dialog";

/** What the user can do to a model, by dragging or from a menu. Each is one undo step. */

function gesture<Args extends unknown[]>(work: (...args: Args) => Promise<void> | void) {
  return (...args: Args): void => {
    connect();
    useWaiting.setState((count) => count + 1);
    void Promise.resolve()
      .then(() => work(...args))
      .catch(complain)
      .finally(() => useWaiting.setState((count) => count - 1));
  };
}

const sourceNamed = (name: string) => certain(currentProject().sources[name], name);

/** A source as the project has it, if it has: with the user's names for a file's columns. */
async function described(given: Source) {
  const source = currentProject().sources[sourceFor(currentProject(), given).name] ?? given;
  const description = await ask("describe", { source });
  return { ...sourceFor(currentProject(), given), source, description };
}

async function routeTo(place: Place, source: Source, toward?: Hop["toward"]) {
  const relations = source.table ? await ask("relations", { source }) : [];
  const project = currentProject();
  return findRoute(project, inputsOf(holderAt(project, place)), source, relations, toward);
}

export const addSource = gesture((source: Source) =>
  commit(sourceFor(currentProject(), source).edits),
);

export const addTableFrom = gesture(async (given: Source) => {
  const { name, edits, description } = await described(given);
  const table = freeName(snakeCase(name), Object.keys(currentProject().tables));
  const types = new NewTypes(currentProject());
  const copy = oneToOne(name, description, types);
  commit([...edits, ...types.edits, { kind: "addTable", name: table, table: copy }]);
  showTable(table);
});

/** Joins a source in along foreign keys, or else asks how. `then` gets the edits and the source's alias. */
async function withJoin(place: Place, given: Source, then: (edits: Edit[], alias: string) => void) {
  const { name, edits, source } = await described(given);
  const route = (await routeTo(place, source, "parent")) ?? (await routeTo(place, source));
  if (route) {
    const joins = joinsAlong(currentProject(), place, route, name);
    return then([...edits, ...joins.edits], joins.alias);
  }
  const onSave = (join: Join) => then([...edits, { kind: "putJoin", place, join }], aliasOf(join));
  openDialog(
    <JoinDialog place={place} source={source} join={blankJoin(place, name)} onSave={onSave} />,
  );
}

function blankJoin(place: Place, source: string): Join {
  return { source, ...aliasIn(currentProject(), place.table, source), kind: "left", on: [] };
}

export const addJoin = gesture(async (place: Place, source: Source) => {
  await withJoin(place, source, commit);
  select(place);
});

/** Copies a source's column into a table, joining that source first if need be. */
export const addColumnFrom = gesture(
  async (
    place: Place,
    from: { source: string; column: string; alias?: string },
    part?: KeyPart,
  ) => {
    const source = sourceNamed(from.source);
    const description = await ask("describe", { source });
    const add = (joins: Edit[], alias: string) => {
      const columns = columnsOf(holderAt(currentProject(), place));
      const types = new NewTypes(currentProject());
      const copy = copyOf(
        alias,
        description,
        from.column,
        columns.map(({ name }) => name),
        types,
      );
      const present =
        part && columns.find((column) => "value" in column && column.value === copy.value);
      const { name } = present ?? copy;
      commit([
        ...joins,
        ...(present ? [] : [...types.edits, { kind: "addColumn", place, column: copy } as const]),
        ...(part ? [{ kind: "putInKey", table: place.table, column: name, part } as const] : []),
      ]);
      select(place, part ? undefined : name);
    };
    const alias =
      from.alias ??
      inputsOf(holderAt(currentProject(), place)).find((input) => input.source === from.source)
        ?.alias;
    if (alias) add([], alias);
    else await withJoin(place, source, add);
  },
);

export const nestSource = gesture(async (place: Place, given: Source) => {
  const { name, edits, source, description } = await described(given);
  const nest = (join: Join) => {
    const types = new NewTypes(currentProject());
    const column = nestedColumn(currentProject(), place, join, description, types);
    commit([...edits, ...types.edits, { kind: "addColumn", place, column }]);
    select(place, column.name);
  };
  const join = blankJoin(place, name);
  const route = await routeTo(place, source, "child");
  const [hop, further] = route?.hops ?? [];
  if (route && hop && !further)
    nest({ ...join, on: pairsOf(route.from.alias, hop, aliasOf(join)) });
  else openDialog(<JoinDialog nesting place={place} source={source} join={join} onSave={nest} />);
});

/** A dropped parent is joined and a child nested. Where foreign keys do not tell, the user says. */
export const dropSource = gesture(async (place: Place, source: Source) => {
  const [child, parent] = [
    await routeTo(place, source, "child"),
    await routeTo(place, source, "parent"),
  ];
  const [join, nest] = [() => addJoin(place, source), () => nestSource(place, source)];
  if (parent && child?.hops.length !== 1) return join();
  if (child && parent?.hops.length !== 1) return nest();
  const alias = aliasOf(blankJoin(place, sourceFor(currentProject(), source).name));
  openDialog(<JoinOrNestDialog {...{ alias, parent, child }} onJoin={join} onNest={nest} />);
});

export const joinColumns = gesture((...ends: { source: string; column: string }[]) => {
  const { place } = useView.getState();
  const edits = place && joinByHand(currentProject(), place, ends);
  if (!edits)
    throw new Failure("usage", "First select a table that reads one of these two sources.");
  commit(edits);
});
