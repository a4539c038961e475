import { useEffect, useMemo } from "react";
import { create } from "zustand";
import type { Description, Relation } from "../../app/design";
import { type Problem, problemOf } from "../../app/failure";
import type { Input, Output } from "../../app/host-contract";
import type { Project, Source } from "../../app/project/schema";
import { callHost } from "../host";
import { currentProject, saved, useProject, useProjectStore } from "./project";

/** What the sources have said about themselves, kept until the user has them read again. */

type Question = "browse" | "describe" | "relations";

export interface Known<T> {
  readonly value?: T;
  readonly problem?: Problem;
}

interface Catalog {
  readonly answers: ReadonlyMap<string, Known<unknown>>;
  /** Changes when all is forgotten, so that whatever is shown is asked for again. */
  readonly epoch: number;
}

export const useCatalog = create<Catalog>(() => ({ answers: new Map(), epoch: 0 }));
const asked = new Map<string, Promise<unknown>>();

export function forgetCatalog(): void {
  asked.clear();
  useCatalog.setState(({ epoch }) => ({ answers: new Map(), epoch: epoch + 1 }));
}

function keyOf<Name extends Question>(project: Project, name: Name, input: Input<Name>): string {
  const about = input as Input<Question>;
  const connection = "source" in about ? about.source.connection : about.connection;
  return JSON.stringify([name, project.connections[connection], input], sortedKeys);
}

function sortedKeys(_: string, value: unknown): unknown {
  const isRecord = typeof value === "object" && value !== null && !Array.isArray(value);
  return isRecord
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
    : value;
}

export function ask<Name extends Question>(name: Name, input: Input<Name>): Promise<Output<Name>> {
  const key = keyOf(currentProject(), name, input);
  if (!asked.has(key)) {
    const answer = saved().then(() => callHost(name, input));
    asked.set(key, answer);
    const keep = (known: Known<unknown>) =>
      asked.get(key) === answer &&
      useCatalog.setState(({ answers }) => ({ answers: new Map(answers).set(key, known) }));
    answer.then(
      (value) => keep({ value }),
      (error: unknown) => keep({ problem: problemOf(error) }),
    );
  }
  return asked.get(key) as Promise<Output<Name>>;
}

/** Asks about each input, if the user has agreed to connect, and gives what is known so far. */
function useAnswers<Name extends Question>(
  name: Name,
  inputs: readonly Input<Name>[],
): Known<Output<Name>>[] {
  const project = useProject();
  const connected = useProjectStore((state) => state.connected);
  const { answers, epoch } = useCatalog();
  useEffect(() => {
    // A failure is kept as the answer, and shown from there.
    if (connected) for (const input of inputs) ask(name, input).catch(() => {});
  }, [name, inputs, connected, epoch, project.connections]);
  return inputs.map((input) => knownAnswer(answers, project, name, input));
}

export function knownAnswer<Name extends Question>(
  answers: Catalog["answers"],
  project: Project,
  name: Name,
  input: Input<Name>,
) {
  return (answers.get(keyOf(project, name, input)) ?? {}) as Known<Output<Name>>;
}

export function useDescription(source: Source | undefined): Known<Description> {
  const inputs = useMemo(() => (source ? [{ source }] : []), [source]);
  return useAnswers("describe", inputs)[0] ?? {};
}

/** What is known of each of the project's sources. */
export function useSources() {
  const { sources } = useProject();
  const inputs = useMemo(() => Object.values(sources).map((source) => ({ source })), [sources]);
  const known = useAnswers("describe", inputs);
  const entries = Object.keys(sources).map((name, index) => [name, known[index] ?? {}] as const);
  return {
    descriptions: new Map(
      entries.flatMap(([name, { value }]) => (value ? [[name, value] as const] : [])),
    ),
    problems: new Map(
      entries.flatMap(([name, { problem }]) => (problem ? [[name, problem] as const] : [])),
    ),
  };
}

/** The foreign keys that start at the described sources. */
export function relationsAmong(
  project: Project,
  descriptions: ReadonlyMap<string, Description>,
): Relation[] {
  return [...descriptions].flatMap(([name, { foreignKeys = [] }]) =>
    foreignKeys.map(({ table, columns, references }) => ({
      table: project.sources[name]?.table ?? "",
      columns,
      parent: table,
      references,
    })),
  );
}
