import { type Sample, copied, dice, money, sampleProject } from "./sample";

const PRICES = { ALDR: 3940, BRCH: 12_515, CEDR: 780 };
const AGENTS = ["desk-1", "desk-2", "desk-3", "desk-4"];
const TRADES = 400;
/** The planted loss: each of these has the symbol, second and agent of the trade before it. */
const SAME_KEY_AS_PREVIOUS = [40, 41, 205, 333];

function ticks() {
  const roll = dice(7);
  const symbols = Object.entries(PRICES);
  let [second, symbol, agent] = [0, 0, 0];
  return Array.from({ length: TRADES }, (_, index) => {
    if (!SAME_KEY_AS_PREVIOUS.includes(index)) {
      [second, symbol, agent] = [second + 1 + roll(50), roll(symbols.length), roll(AGENTS.length)];
    }
    const [name = "", price = 0] = symbols[symbol] ?? [];
    const time = new Date(Date.UTC(2025, 2, 14, 9, 0, second)).toISOString();
    return [name, time, AGENTS[agent] ?? "", money(price + roll(60)), 50 * (1 + roll(20))];
  });
}

const hour = { name: "hour", type: "timestamp", value: "date_trunc('hour', ticks.time)" };

export const trades: Sample = {
  id: "trades",
  story:
    "Trades are stored by the second, and summed by the hour. Four share their key with another.",
  project: sampleProject("Trades and their rollup", "sample_trades", {
    sources: { ticks: { connection: "files", path: "ticks.csv" } },
    tables: {
      trades: {
        from: "ticks",
        columns: [
          ...copied("ticks", { symbol: "text" }),
          hour,
          ...copied("ticks", {
            time: "timestamp",
            agent: "text",
            price: "decimal",
            quantity: "int",
          }),
        ],
        partitionKey: ["symbol", "hour"],
        clustering: [{ column: "time" }, { column: "agent" }],
        duplicates: { keep: "last" },
        accept: ["target-not-empty"],
      },
      trades_by_hour: {
        from: "ticks",
        columns: [
          hour,
          ...copied("ticks", { symbol: "text", agent: "text" }),
          { name: "trades", type: "int", value: "count(*)" },
          { name: "quantity", type: "bigint", value: "sum(ticks.quantity)" },
          { name: "turnover", type: "decimal", value: "sum(ticks.price * ticks.quantity)" },
        ],
        partitionKey: ["hour", "symbol"],
        clustering: [{ column: "agent" }],
        accept: ["target-not-empty"],
      },
    },
  }),
  files: () => ({ "ticks.csv": [["symbol", "time", "agent", "price", "quantity"], ...ticks()] }),
};
