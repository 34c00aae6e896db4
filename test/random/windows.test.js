// Many windows in one chain, with different groups and orders. Engines try to share sorts among them, and the random
// pipelines seldom make enough at once. No result hangs on a tie, so every engine must give SQLite's rows.
import test from "ava";
import { ENGINES } from "../support/engines.js";
import { createLab, roundedTo, sorted } from "../support/lab.js";
import { Dice } from "./dice.js";
import { settings } from "./settings.js";

const { seed, numRuns } = settings(60);
const dice = new Dice(seed);
const orNull = (value) => (dice.chance(0.2) ? null : value);
const listOf = (length, make) => Array.from({ length }, (_, index) => make(index));

const TABLES = {
  sales: {
    columns: { id: "integer()", shop: "integer()", kind: "text().nullable()", amount: "integer().nullable()" },
    rows: listOf(24, (index) => ({
      id: (index * 7) % 24,
      shop: dice.between(0, 2),
      kind: orNull(dice.pick(["a", "b", "c"])),
      amount: orNull(dice.between(0, 50)),
    })),
  },
  notes: {
    columns: { sale: "integer()", mark: "integer().nullable()" },
    rows: listOf(16, (index) => ({ sale: index + 3, mark: orNull(dice.between(0, 2)) })),
  },
};
const lab = await createLab(test, TABLES, [...new Set(["sqlite", ...ENGINES])]);

const SOURCES = [
  "sales",
  'sqlTable("SELECT * FROM sales", { id: integer(), shop: integer(), kind: text().nullable(), amount: integer().nullable() })',
];
const JOINS = [
  "mutate({ mark: id % 2 })",
  "innerJoin(notes, { id: sale })",
  "leftJoin(notes, { id: sale })",
  "leftJoin(chain(notes, mutate({ mark: 3 })), { id: sale })",
  "innerJoin(chain(notes, semiJoin(sales, { sale: id }), innerJoin(sales, { sale: id }), transmute({ sale, mark: 3 })), { id: sale })",
  "leftJoin(notes, { id: sale }), antiJoin(chain(notes, filter(sale < 9)), { id: sale })",
];
const KEYS = ["shop", "kind", "mark"];
const NUMBERS = ["id", "shop", "amount", "mark"];

const sortKey = (name) => (dice.chance(0.5) ? name : `desc(${name})`);
const anySortKey = () => sortKey(dice.pick([...KEYS, ...NUMBERS]));

const wholeWindows = (x) => [
  ...["sum", "min", "max", "mean", "median", "nDistinct"].map((name) => `${name}(${x})`),
  ...["minRank", "denseRank"].map((name) => `${name}(${anySortKey()})`),
  "n()",
  "max(kind)",
  'min(kind) + (kind ?? "")',
  `ifElse((${x} > min(${x}) && n() > 2) || shop == 0, 1, 0)`,
];
const orderedWindows = (x) => [
  ...["cumsum", "cummax", "lag", "lead", "first", "last"].map((name) => `${name}(${x})`),
  "rowNumber()",
  "lag(kind)",
  'first(kind) + (kind ?? "")',
  '(lead(kind) ?? "none").replaceAll("a", "aa")',
];

function windowStep(index) {
  const isOrdered = dice.chance(0.5);
  const window = dice.pick((isOrdered ? orderedWindows : wholeWindows)(dice.pick(NUMBERS)));
  const groups = dice.some(KEYS, 0, 2);
  const options = [groups.length && `$by: [${groups}]`, isOrdered && `$order: [${anySortKey()}, ${sortKey("id")}]`];
  return `mutate({ ${[`window${index}: ${window}`, ...options.filter(Boolean)].join(", ")} })`;
}

test("every engine computes each of many windows by its own groups and order", async (t) => {
  for (let run = 0; run < numRuns; run++) {
    t.timeout(120_000);
    const chain = `chain(${[dice.pick(SOURCES), dice.pick(JOINS), ...listOf(dice.between(3, 7), windowStep)].join(", ")})`;
    const query = await lab.query(chain);
    const rowsOn = async (db) => sorted((await db.collect(query)).map(Object.values));
    const { sqlite, ...others } = lab.databases;
    const expected = await rowsOn(sqlite);
    t.true(expected.length >= 16, chain);
    for (const [engine, db] of Object.entries(others)) {
      t.deepEqual(roundedTo(await rowsOn(db), expected), expected, `${engine}: ${chain}`);
    }
  }
});
