// Measures how long a preview takes to follow an edit, through `widerow serve` as a browser sees it.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { cpus, loadavg, tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { livePreviewSchema } from "../../app/design";
import type { Answer } from "../../app/host-contract";
import type { ProjectFile } from "../../app/project/schema";

const ORDERS = 1_000_000;
const CUSTOMERS = 50_000;
const ROUNDS = 5;
const GOAL_MS = 300;

type Table = ProjectFile["tables"][string];

const folder = mkdtempSync(join(tmpdir(), "widerow-bench-"));
const path = join(folder, "bench.widerow.json");

function writeCsv(name: string, header: string, count: number, line: (n: number) => string) {
  const lines = Array.from({ length: count }, (_, n) => line(n));
  writeFileSync(join(folder, name), `${header}\n${lines.join("\n")}\n`);
  return { connection: "disk", path: name };
}

const project: ProjectFile = {
  format: 1,
  name: "Benchmark",
  connections: { disk: { kind: "files" }, local: { kind: "local" } },
  sources: {
    orders: writeCsv("orders.csv", "id,customer_id,placed,total,status", ORDERS, (n) => {
      const placed = new Date(Date.UTC(2024, 0, 1) + n * 30_000).toISOString().slice(0, 19);
      // A prime step scatters each customer's orders over the whole file.
      return `${n},${(n * 7919) % CUSTOMERS},${placed},${n % 997}.${n % 10}5,s${n % 4}`;
    }),
    customers: writeCsv(
      "customers.csv",
      "id,name,city",
      CUSTOMERS,
      (n) => `${n},Customer ${n},City ${n % 300}`,
    ),
  },
  target: { connection: "local", keyspace: "bench" },
  tables: {},
};
writeFileSync(path, JSON.stringify(project));

function tableOf(from: string, joined: string): Table {
  return {
    from,
    joins: [{ source: joined, kind: "inner", on: [["orders.customer_id", "customers.id"]] }],
    columns: [
      { name: "customer_id", type: "bigint", value: "customers.id" },
      { name: "order_id", type: "bigint", value: "orders.id" },
      { name: "name", type: "text", value: "customers.name", static: true },
      { name: "placed", type: "timestamp", value: "orders.placed" },
      { name: "total", type: "decimal", value: "orders.total" },
    ],
    partitionKey: ["customer_id"],
    clustering: [{ column: "order_id" }],
  };
}

/** Each differs from round to round where it can, so that no answer could be a remembered one. */
const EDITS: Readonly<Record<string, (table: Table, round: number) => Table>> = {
  "add a column": (table, round) => ({
    ...table,
    columns: [
      ...table.columns,
      { name: "note", type: "text", value: `upper(customers.city) || '${round}'` },
    ],
  }),
  "change the filter": (table, round) => ({ ...table, where: `orders.total > ${100 + round}` }),
  "choose a key that collides": (table) => ({
    ...table,
    columns: table.columns.map((column) => ({ ...column, static: false })),
    clustering: [],
  }),
  "change the join's kind": (table) => ({
    ...table,
    joins: table.joins?.map((one) => ({ ...one, kind: "left" })),
  }),
  "change the join's columns": (table, round) => ({
    ...table,
    joins: table.joins?.map((one) => ({
      ...one,
      on: [["orders.customer_id", `customers.id + ${round + 1}`]],
    })),
  }),
};

const server = spawn(process.execPath, ["dist/cli.cjs", "serve", path], {
  env: { ...process.env, WIDEROW_HOME: join(folder, "home") },
  stdio: ["ignore", "pipe", "inherit"],
});
const closed = once(server, "close");

async function measure(address: URL): Promise<void> {
  const headers = {
    authorization: `Bearer ${new URLSearchParams(address.hash.slice(1)).get("token")}`,
  };
  async function call(name: string, input: unknown) {
    const body = JSON.stringify({ name, input });
    const response = await fetch(new URL("/call", address), { method: "POST", headers, body });
    const answer = (await response.json()) as Answer;
    if (!answer.ok) throw new Error(JSON.stringify(answer.problem));
    return answer.value;
  }
  async function timed(table: Table, whole = false): Promise<number> {
    const started = performance.now();
    const input = { project: { ...project, tables: { t: table } }, table: "t", whole };
    const { rows } = livePreviewSchema.parse(await call("preview", input));
    if (rows.length === 0) throw new Error("The preview has no rows.");
    return Math.round(performance.now() - started);
  }

  await call("start", {});
  for (const [from, joined] of [
    ["orders", "customers"],
    ["customers", "orders"],
  ] as const) {
    const table = tableOf(from, joined);
    console.log(`\n${from} joined to ${joined}; first preview: ${await timed(table)} ms`);
    for (const [name, edit] of Object.entries(EDITS)) {
      const times: number[] = [];
      for (let round = 0; round < ROUNDS; round++) times.push(await timed(edit(table, round)));
      times.sort((a, b) => a - b);
      console.log(
        `  ${name.padEnd(28)} median ${times[ROUNDS >> 1]} ms, slowest ${times.at(-1)} ms`,
      );
    }
    console.log(`  ${"on all rows".padEnd(28)} ${await timed(table, true)} ms`);
  }
}

try {
  const [address] = await Promise.race([
    once(createInterface({ input: server.stdout }), "line"),
    closed.then(() => Promise.reject(new Error("widerow serve did not start. Build first."))),
  ]);
  console.log(
    `${ORDERS} orders and ${CUSTOMERS} customers. The goal for an edit is ${GOAL_MS} ms.`,
  );
  await measure(new URL(String(address)));
  console.log(`\n${cpus().length} x ${cpus()[0]?.model}, load ${loadavg()[0]?.toFixed(1)}`);
} finally {
  server.kill("SIGINT");
  await closed;
  rmSync(folder, { recursive: true, force: true });
}
