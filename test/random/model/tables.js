// Random tables. They share column names, so that joins and set operations find something to match.
import { indices, newColumn } from "./frame.js";
import { declaration, SAMPLES, toJavaScript } from "./values.js";

const COLUMNS = Object.entries({
  i: "integer",
  j: "integer",
  k: "integer",
  x: "real",
  y: "real",
  s: "text",
  t: "text",
  ok: "boolean",
  big: "bigint",
  dec: "decimal",
  d: "date",
  ts: "timestamp",
  lvl: "enum",
  u: "uuid",
}).map(([name, type]) => ({ name, type }));

/** A frame, with `declared` and `rows` as a schema and `copyTo` take them. */
export function randomTable(dice, size) {
  const declared = {};
  const columns = dice.some(COLUMNS, 4, 11).map(({ name, type }) => {
    const nulls = dice.pick([0, 0, 0, 0.2, 0.2, 0.2, 0.5, 0.9]);
    const samples = dice.chance(0.5) ? SAMPLES[type].slice(0, dice.between(2, 5)) : dice.some(SAMPLES[type], 2, 8);
    declared[name] = declaration(type, nulls > 0);
    return newColumn(name, { type, values: indices(size).map(() => (dice.chance(nulls) ? null : dice.pick(samples))) });
  });
  if (dice.chance(0.7)) {
    declared.id = "integer().primaryKey()";
    columns.unshift(newColumn("id", { type: "integer", values: dice.shuffle(indices(size)) }));
  }
  const rowAt = (row) =>
    Object.fromEntries(columns.map(({ name, type, values }) => [name, toJavaScript(type, values[row])]));
  return {
    size,
    columns,
    groups: [],
    order: [],
    declared: Object.fromEntries(columns.map(({ name }) => [name, declared[name]])),
    rows: indices(size).map(rowAt),
  };
}

const SIZES = [0, 1, 2, 3, 4, 5, 6, 6, 7, 7, 8, 8, 9, 10, 12, 14];

const INDEXED = ["i", "j", "s", "x", "big", "d", "ts", "u"];

/** An index on each such column, and on the first with each other one. Those that end in the primary key are unique. */
function indexesOf({ declared }) {
  const names = Object.keys(declared).filter((name) => INDEXED.includes(name));
  const indexes = [...names.map((name) => [name]), ...names.slice(1).map((name) => [names[0], name])];
  return { indexes, uniqueIndexes: declared.id ? names.slice(0, 2).map((name) => [name, "id"]) : [] };
}

export function randomTables(dice) {
  const tables = SIZES.map((size, i) => {
    const table = randomTable(dice, size);
    // Some rewrites need an index, and others apply only without one.
    return [`table${i}`, { ...table, ...(i % 3 ? indexesOf(table) : { indexes: [], uniqueIndexes: [] }) }];
  });
  return Object.fromEntries(tables);
}
