import { type Sample, copied, dice, isoDay, money, sampleProject } from "./sample";

const PRODUCTS = [
  ["TEA-01", "Assam tea", 640],
  ["TEA-02", "Sencha tea", 890],
  ["POT-01", "Iron teapot", 4250],
  ["CUP-01", "Stoneware cup", 1175],
  ["TIN-01", "Storage tin", 520],
] as const;
const CUSTOMERS = 25;
const ORDERS = 90;
/** The planted loss: the first line of each of these orders has a quantity that is no whole number. */
const WITH_HALF_A_UNIT = [1007, 1052];

function files() {
  const roll = dice(11);
  const orders = Array.from({ length: ORDERS }, (_, index) => {
    return [1001 + index, 1 + roll(CUSTOMERS), isoDay(2025, index * 2 + roll(2))] as const;
  });
  const lines = orders.flatMap(([order]) =>
    Array.from({ length: 1 + roll(4) }, (_, line) => {
      const [sku = "", , cents = 0] = PRODUCTS[roll(PRODUCTS.length)] ?? [];
      const quantity = line === 0 && WITH_HALF_A_UNIT.includes(order) ? "1.5" : 1 + roll(5);
      return [order, line + 1, sku, quantity, money(cents)];
    }),
  );
  return {
    "orders.csv": [["order_id", "customer_id", "placed"], ...orders],
    "lines.csv": [["order_id", "line", "sku", "quantity", "price"], ...lines],
    "products.csv": [["sku", "product"], ...PRODUCTS.map(([sku, name]) => [sku, name])],
  };
}

export const orders: Sample = {
  id: "orders",
  story: "Each order holds its lines as a list. Two lines have a quantity that is no whole number.",
  project: sampleProject("Orders and their lines", "sample_orders", {
    sources: {
      orders: { connection: "files", path: "orders.csv" },
      lines: { connection: "files", path: "lines.csv" },
      products: { connection: "files", path: "products.csv" },
    },
    tables: {
      orders_by_customer: {
        from: "orders",
        columns: [
          ...copied("orders", { customer_id: "int", placed: "date", order_id: "int" }),
          {
            name: "lines",
            nest: {
              source: "lines",
              on: [["orders.order_id", "lines.order_id"]],
              joins: [{ source: "products", kind: "left", on: [["lines.sku", "products.sku"]] }],
              collection: "list",
              typeName: "order_line",
              fields: [
                ...copied("products", { product: "text" }),
                ...copied("lines", { quantity: "int", price: "decimal" }),
              ],
              orderBy: [{ value: "lines.line" }],
            },
          },
        ],
        partitionKey: ["customer_id"],
        clustering: [{ column: "placed", order: "desc" }, { column: "order_id" }],
        accept: ["bad-value", "target-not-empty"],
      },
    },
  }),
  files,
};
