import { printParseErrorCode, visit } from "jsonc-parser";
import type { z } from "zod";
import { Failure } from "../failure";
import { plural } from "../words";
import { secretVariable } from "./connections";
import { type Fault, type Path, placeOf } from "./faults";
import { faultsOf } from "./rules";
import { PROJECT_FORMAT, type Project, projectSchema } from "./schema";

const MOST_FAULTS_SHOWN = 10;
const DEEPEST_NESTING = 64;
export const LARGEST_PROJECT = 16 * 2 ** 20;

export function projectTooLarge(file: string): Failure {
  return new Failure("project", `The project is over ${LARGEST_PROJECT / 2 ** 20} MiB.`, {
    place: file,
    hint: "Check that this is the project file, and not one of its sources.",
  });
}

/** Reads the text of a project file, or fails with the place of everything wrong in it. */
export function parseProject(text: string, file: string): Project {
  if (text.length > LARGEST_PROJECT) throw projectTooLarge(file);
  const json = parseJson(text, file);
  const format = (json as { format?: unknown } | null)?.format;
  if (typeof format === "number" && format > PROJECT_FORMAT) {
    const message = `The project has format ${format}; this Widerow reads format ${PROJECT_FORMAT}.`;
    throw new Failure("project", message, { place: file, hint: "Install a newer Widerow." });
  }
  const parsed = projectSchema.safeParse(json, { reportInput: true });
  const faults = parsed.success ? [...faultsOf(parsed.data)] : parsed.error.issues.flatMap(explain);
  if (parsed.success && faults.length === 0) return parsed.data;

  const lines = faults.slice(0, MOST_FAULTS_SHOWN).map((f) => `${placeOf(f.path)}: ${f.message}`);
  const message = [`The project has ${plural(faults.length, "fault")}:`, ...lines].join("\n  ");
  throw new Failure("project", message, { place: file });
}

/** Stricter than `JSON.parse`, which names no line and lets a repeated field replace the first. */
function parseJson(text: string, file: string): unknown {
  const fail = (message: string, line: number, column: number) => {
    throw new Failure("project", message, {
      place: `${file}, line ${line + 1}, column ${column + 1}`,
    });
  };
  const objects: Set<string>[] = [];
  const enter = (_offset: number, _length: number, line: number, column: number) => {
    if (objects.push(new Set()) <= DEEPEST_NESTING) return;
    fail(`The project is nested more than ${DEEPEST_NESTING} deep.`, line, column);
  };
  visit(
    text,
    {
      onArrayBegin: enter,
      onArrayEnd: () => void objects.pop(),
      onObjectBegin: enter,
      onObjectEnd: () => void objects.pop(),
      onObjectProperty(name, _offset, _length, line, column) {
        if (name === "__proto__") fail(`"${name}" cannot be used as a name.`, line, column);
        if (objects.at(-1)?.has(name)) fail(`The field "${name}" is given twice.`, line, column);
        objects.at(-1)?.add(name);
      },
      onError(code, _offset, _length, line, column) {
        const cause = printParseErrorCode(code).replace(/\B[A-Z]/g, " $&");
        fail(`The project is not valid JSON: ${cause.toLowerCase()}.`, line, column);
      },
    },
    { disallowComments: true },
  );
  return JSON.parse(text);
}

function explain(issue: z.core.$ZodIssue): Fault[] {
  const { path } = issue;
  if (issue.code === "unrecognized_keys") {
    return issue.keys.map((key) => ({ path: [...path, key], message: unknownField(path, key) }));
  }
  if (issue.code === "invalid_union" && isColumnPath(path)) {
    // A column is scalar or nested, and only the faults of the form that was meant are of use.
    const nested = typeof issue.input === "object" && issue.input !== null && "nest" in issue.input;
    const meant = issue.errors[nested ? 1 : 0] ?? [];
    return meant.flatMap((inner) => explain({ ...inner, path: [...path, ...inner.path] }));
  }
  if (issue.code === "invalid_key") {
    return issue.issues.map((inner) => ({ path, message: `the name ${inner.message}` }));
  }
  if (issue.input === undefined) return [{ path, message: "is missing" }];
  if (issue.code === "invalid_value") {
    const choices = issue.values.map(String).join(", ");
    return [{ path, message: `${JSON.stringify(issue.input)} is not one of: ${choices}` }];
  }
  const message = issue.message
    .replace(/^Invalid input: /, "")
    .replace(/^Invalid discriminator value\. Expected/, "must be");
  return [{ path, message }];
}

function isColumnPath(path: Path): boolean {
  const list = path.at(-2);
  return typeof path.at(-1) === "number" && (list === "columns" || list === "fields");
}

function unknownField([section, name]: Path, field: string): string {
  if (section !== "connections" || !/pass|secret|token/i.test(field)) return "unknown field";
  return `a project file never holds a secret: set ${secretVariable(String(name))} instead`;
}
