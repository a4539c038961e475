import { closeSync, openSync, writeFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import type { ProjectFile } from "../../app/project/schema";

/** Orders in random customer order, joined to their customers: about 20 to each. */

export type Shape = "wide" | "flat";

const ORDERS_A_CUSTOMER = 20;
const STATUSES = ["new", "paid", "shipped", "returned"];
const COUNTRIES = ["DE", "FR", "GB", "JP", "NL", "US"];
const WRITE_AT_LENGTH = 2 ** 20;

export const COLUMNS = {
  customer_id: "bigint",
  ordered_at: "timestamp",
  order_id: "bigint",
  total: "decimal",
  status: "text",
  note: "text",
  name: "text",
  country: "text",
} as const;

export const KEYS: Readonly<Record<Shape, string>> = {
  wide: "PRIMARY KEY ((customer_id), ordered_at, order_id)) WITH CLUSTERING ORDER BY (ordered_at DESC, order_id ASC)",
  flat: "PRIMARY KEY (order_id))",
};

/** The same numbers in every run. */
function dice(seed: number): (sides: number) => number {
  let state = seed;
  return (sides) => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((state / 2 ** 32) * sides);
  };
}

export function writeLines(
  path: string,
  header: string,
  count: number,
  line: (n: number) => string,
) {
  const file = openSync(path, "w");
  let text = `${header}\n`;
  for (let n = 0; n < count; n++) {
    text += `${line(n)}\n`;
    if (text.length < WRITE_AT_LENGTH && n < count - 1) continue;
    writeSync(file, text);
    text = "";
  }
  closeSync(file);
}

const customer = (id: number) => `Customer ${id},${COUNTRIES[id % COUNTRIES.length]}`;

/** Writes `orders.csv` and `customers.csv`, and on request `joined.csv` for tools that cannot join. */
export function writeWorkload(folder: string, orders: number, joined: boolean): void {
  const customers = orders / ORDERS_A_CUSTOMER;
  const write = (name: string, header: string, more: (id: number) => string) => {
    const roll = dice(1);
    const hex = () =>
      roll(2 ** 32)
        .toString(16)
        .padStart(8, "0");
    writeLines(join(folder, name), header, orders, (n) => {
      const id = 1 + roll(customers);
      const at = new Date(Date.UTC(2024, 0, 1) + roll(365 * 86_400) * 1000).toISOString();
      const total = `${roll(2000)}.${String(roll(100)).padStart(2, "0")}`;
      const note = roll(4) === 0 ? "" : hex() + hex() + hex() + hex();
      const time = `${at.slice(0, 10)} ${at.slice(11, 19)}`;
      return `${id},${time},${n + 1},${total},${STATUSES[roll(4)]},${note}${more(id)}`;
    });
  };
  const names = Object.keys(COLUMNS);
  write("orders.csv", names.slice(0, -2).join(), () => "");
  if (joined) write("joined.csv", names.join(), (id) => `,${customer(id)}`);
  const header = "customer_id,name,country";
  writeLines(
    join(folder, "customers.csv"),
    header,
    customers,
    (n) => `${n + 1},${customer(n + 1)}`,
  );
}

export function tableOf(shape: Shape): ProjectFile["tables"][string] {
  const columns = Object.entries(COLUMNS).map(([name, type]) => {
    const source = name === "name" || name === "country" ? "customers" : "orders";
    return { name, type, value: `${source}.${name}` };
  });
  const on: [string, string][] = [["orders.customer_id", "customers.customer_id"]];
  const clustering = [{ column: "ordered_at", order: "desc" as const }, { column: "order_id" }];
  return {
    from: "orders",
    joins: [{ source: "customers", kind: "inner", on }],
    columns,
    ...(shape === "wide"
      ? { partitionKey: ["customer_id"], clustering }
      : { partitionKey: ["order_id"] }),
  };
}

/** Writes a project that loads one table from the CSV files of a folder, and gives its path. */
export function writeProject(
  folder: string,
  target: { address: string; keyspace: string; table: string },
  table: ProjectFile["tables"][string],
): string {
  const sources = [table.from, ...(table.joins ?? []).map(({ source }) => source)];
  const project: ProjectFile = {
    format: 1,
    name: "Benchmark",
    connections: { disk: { kind: "files" }, ring: { kind: "cassandra", hosts: [target.address] } },
    sources: Object.fromEntries(
      sources.map((name) => [name, { connection: "disk", path: `${name}.csv` }]),
    ),
    target: { connection: "ring", keyspace: target.keyspace },
    tables: { [target.table]: table },
  };
  const path = join(folder, `${target.table}.widerow.json`);
  writeFileSync(path, JSON.stringify(project));
  return path;
}
