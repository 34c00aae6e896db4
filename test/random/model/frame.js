// A table in memory: `{ size, columns, groups, order }`, with its rows always sorted by `order`.
// A column is `{ name, type, values, inexact, origin }`, a group is a name, and a key of the order is
// `{ type, values, descending, origin }`. The origin tells that a key and a column are the same one.
import { need } from "./skip.js";
import { compare } from "./values.js";

export const indices = (size) => Array.from({ length: size }, (_, i) => i);
export const namesOf = (columns) => columns.map(({ name }) => name);
export const columnOf = (frame, name) => frame.columns.find((column) => column.name === name);
export const groupColumns = (frame) => frame.groups.map((name) => columnOf(frame, name));
export const freeColumns = (frame) => frame.columns.filter(({ name }) => !frame.groups.includes(name));
export const exactOnly = (columns) => columns.filter(({ inexact }) => !inexact);
export const without = (columns, others) => columns.filter(({ name }) => !namesOf(others).includes(name));
export const newColumn = (name, { type, values, inexact }) => ({ name, type, values, inexact, origin: Symbol(name) });

/** These rows of a column or a key. The row `null` is a row of nulls. */
export const pickRows = (column, rows) => ({
  ...column,
  values: rows.map((row) => (row === null ? null : column.values[row])),
});

export const take = (frame, rows) => ({
  ...frame,
  size: rows.length,
  columns: frame.columns.map((column) => pickRows(column, rows)),
  order: frame.order.map((key) => pickRows(key, rows)),
  held: frame.held && pickRows(frame.held, rows),
});

/** Adds a column at the end, or puts it in the place of its namesake. */
export const withColumn = (frame, column) => ({
  ...frame,
  columns: columnOf(frame, column.name)
    ? frame.columns.map((each) => (each.name === column.name ? column : each))
    : [...frame.columns, column],
});

export const byKeys = (keys) => (i, j) => {
  for (const { type, values, descending } of keys) {
    const [a, b] = [values[i], values[j]];
    const sign = a === null || b === null ? (a === null) - (b === null) : compare(type, a, b) * (descending ? -1 : 1);
    if (sign) return sign;
  }
  return 0;
};

export const sortBy = (frame, order) => take({ ...frame, order }, indices(frame.size).sort(byKeys(order)));

export const rowKey = (columns, row) =>
  JSON.stringify(columns.map(({ values }) => (values[row] === null ? null : String(values[row]))));

/** The rows that agree on these columns, in the order of their first rows. */
export function partition(columns, rows) {
  need(columns.every(({ inexact }) => !inexact));
  const parts = new Map();
  for (const row of rows) {
    const key = rowKey(columns, row);
    parts.set(key, [...(parts.get(key) ?? []), row]);
  }
  return [...parts.values()];
}

/** Whether there is an order that the build can count on: one that no `when` may leave out. */
export const isSure = (keys) => keys.some(({ isOptional }) => !isOptional);

/** Whether the keys leave no two rows of a group tied. */
export const isTotal = (keys, groups) =>
  isSure(keys) && groups.every((rows) => partition(keys, rows).length === rows.length);

/** These rows of a group, provided that any other way to break its ties would give rows that look the same. */
export function settled(frame, group, kept) {
  for (const tied of partition(frame.order, group)) {
    const count = tied.filter((row) => kept.includes(row)).length;
    need(count === 0 || count === tied.length || new Set(tied.map((row) => rowKey(frame.columns, row))).size === 1);
  }
  return kept;
}
