// Deno, and Node 22.13, build SQLite without its mathematical functions.
import type { DatabaseSync } from "./types.js";

type Cell = number | bigint | null;

const { acos, asin, atan, atan2, cos, exp, log, log10, log2, pow, sin, sqrt, tan } = Math;
const positive = (compute: (x: number) => number) => (x: number) => (x > 0 ? compute(x) : NaN);

const OF_REALS: Readonly<Record<string, (x: number, y: number) => number>> = {
  ...{ acos, asin, atan, atan2, cos, exp, sin, sqrt, tan },
  ln: positive(log),
  log: positive(log10),
  log10: positive(log10),
  log2: positive(log2),
  mod: (x, y) => x % y,
  pi: () => Math.PI,
  pow,
  power: pow,
};

/** These give an integer back as it is. */
const ROUNDINGS = { ceil: Math.ceil, floor: Math.floor, trunc: Math.trunc };

export function addMissingMath(client: DatabaseSync): void {
  if (client.prepare("SELECT 1 FROM pragma_function_list WHERE name = 'floor'").get()) return;
  const options = { deterministic: true, useBigIntArguments: true, varargs: true };
  for (const [name, compute] of Object.entries(OF_REALS)) {
    client.function(name, options, (...cells: Cell[]) => {
      return cells.includes(null) ? null : compute(Number(cells[0]), Number(cells[1]));
    });
  }
  for (const [name, round] of Object.entries(ROUNDINGS)) {
    client.function(name, options, (cell: Cell) => (cell === null || typeof cell === "bigint" ? cell : round(cell)));
  }
}
