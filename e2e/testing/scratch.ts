import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import {
  mkdirSync,
  mkdtempSync,
  readFileSync,
  readdirSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

export const { TEST_CASSANDRA, TEST_CASSANDRA_HOME, TEST_HDFS, TEST_ORACLE, TEST_ORACLE_WITH_SCN } =
  process.env;
export const PASSWORD = "tiger-Lily7";

export const unique = (prefix) => `${prefix}_${randomBytes(4).toString("hex")}`;

/** Columns from `{ name: "type expression" }`, as in `{ id: "int", n: "static text dept.name" }`. */
export function columns(specs) {
  return Object.entries(specs).map(([name, spec]) => {
    if (typeof spec !== "string") return { name, ...spec };
    const words = spec.split(" ");
    const flags = words[0] === "static" ? { [words.shift()]: true } : {};
    return { name, type: words.shift(), value: words.join(" ") || `"${name}"`, ...flags };
  });
}

/** A nested column for `columns`: a list of `source`'s rows, unless `more` says otherwise. */
export function nest(source, on, fields, more = {}) {
  return { nest: { source, on: [on], collection: "list", fields: columns(fields), ...more } };
}

/** A table keyed by `key`, whose first entry is the partition key and the rest clustering. */
export function table(from, [partition, ...clustering], specs, more = {}) {
  const parts = clustering
    .map((part) => part.split(" "))
    .map(([column, order = "asc"]) => ({ column, order }));
  return {
    from,
    columns: columns(specs),
    partitionKey: [partition].flat(),
    clustering: parts,
    ...more,
  };
}

/** A folder with a project, its files and a Widerow home, and a keyspace name that is its own. */
export class Scratch {
  folder = mkdtempSync(join(tmpdir(), "widerow-e2e-"));
  home = join(this.folder, "home");
  path = join(this.folder, "test.widerow.json");
  keyspace = unique("ks");
  command = [process.execPath, resolve("dist/cli.cjs")];

  /** Makes the tests' Cassandra the local one of this home. */
  shareLocalCassandra() {
    mkdirSync(this.home, { recursive: true });
    symlinkSync(join(TEST_CASSANDRA_HOME, "cassandra"), join(this.home, "cassandra"));
  }

  file(name, content) {
    writeFileSync(join(this.folder, name), content);
    return { connection: "disk", path: name };
  }

  project(sources, tables, connections = {}, target = {}) {
    const project = {
      format: 1,
      name: "Test",
      connections: {
        disk: { kind: "files", root: "." },
        ring: { kind: "cassandra", hosts: [TEST_CASSANDRA] },
        ...(TEST_HDFS && { lake: { kind: "hdfs", url: TEST_HDFS, user: "hdfs" } }),
        ...(TEST_ORACLE && { hr: { kind: "oracle", connect: TEST_ORACLE, user: "hr" } }),
        ...connections,
      },
      sources,
      target: { connection: "ring", keyspace: this.keyspace, ...target },
      tables,
    };
    writeFileSync(this.path, JSON.stringify(project, null, 2));
  }

  /** Starts the built command line, as a user would. */
  start(args, env = {}) {
    const [program, ...first] = this.command;
    const child = spawn(program, [...first, ...args], {
      env: { ...process.env, WIDEROW_HOME: this.home, WIDEROW_SECRET_HR: PASSWORD, ...env },
      stdio: ["ignore", "pipe", "pipe"],
    });
    const output = { stdout: "", stderr: "" };
    for (const name of Object.keys(output))
      child[name].setEncoding("utf8").on("data", (text) => (output[name] += text));
    return { child, ended: once(child, "close").then(([exit]) => ({ exit, ...output })) };
  }

  cli(args, env = {}) {
    return this.start(args, env).ended;
  }

  /** Runs check, migrate or verify, and gives its report with the exit status. */
  async report(command, env = {}) {
    const { exit, stdout } = await this.cli([command, this.path, "--json"], env);
    return { exit, ...JSON.parse(stdout) };
  }

  async migrated(env = {}) {
    const report = await this.report("migrate", env);
    if (report.status !== "verified" || report.exit !== 0)
      throw new Error(JSON.stringify(report, null, 1));
    return report;
  }

  /** The text of every file that Widerow has kept. */
  kept() {
    const paths = readdirSync(this.home, { recursive: true }).map((name) => join(this.home, name));
    return paths
      .filter((path) => statSync(path).isFile())
      .map((path) => readFileSync(path, "utf8"))
      .join("\n");
  }

  remove() {
    rmSync(this.folder, { recursive: true, force: true });
  }
}
