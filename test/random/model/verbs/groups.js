// Verbs that group, summarize and count.
import { present, total } from "../functions/aggregates.js";
import { rowScope, windowScope } from "../functions/index.js";
import { columnOf, groupColumns, namesOf, newColumn, pickRows, sortBy, withColumn, without } from "../frame.js";
import { need } from "../skip.js";
import { makeTerm } from "../terms.js";
import { entry, freshName, grouping, keysOf, optionEntries, references, verb } from "./arguments.js";
import { across } from "./columns.js";

export function groupBy(step, input) {
  const { columns, codes, frame } = keysOf(step, input, 1);
  const add = step.dice.chance(0.2) || undefined;
  const groups = [...new Set([...(add ? frame.groups : []), ...namesOf(columns)])];
  return [verb("groupBy", codes, { add }), { ...frame, groups }];
}

export function ungroup({ dice }, frame) {
  need(frame.groups.length);
  const columns = dice.some(groupColumns(frame), 0, 1);
  const groups = columns.length ? namesOf(without(groupColumns(frame), columns)) : [];
  return [`ungroup(${references(columns)})`, { ...frame, groups }];
}

/** One row for each group, with its keys. */
function keyFrame(keys, groups) {
  const firsts = groups.map(([row]) => row);
  return { size: groups.length, columns: keys.map((key) => pickRows(key, firsts)), groups: [], order: [] };
}

export function summarize(step, input) {
  const { dice } = step;
  const { columns: keys, by } = grouping(step, input);
  const rows = windowScope(step, input, keys, 0.15);
  let frame = keyFrame(keys, rows.window.groups);
  const entries = dice.times(1, 3, () => {
    // A result hides the column of its name from later entries.
    const open = without(input.columns, without(frame.columns, keys));
    const s = rowScope(step, frame).with({ inner: rows.with({ columns: open }) });
    const scopeOf = (columns, dice) => s.with({ columns: [], dice, inner: rows.with({ columns, dice }) });
    const one = () => {
      const name = (dice.chance(0.2) && dice.shuffle(without(open, keys))[0]?.name) || freshName(step, frame, input);
      const term = s.any();
      return { code: entry(name, term.code), columns: [newColumn(name, term)] };
    };
    const { code, columns } = dice.chance(0.12) ? across(s, { columns: open, groups: namesOf(keys) }, scopeOf) : one();
    need(columns.every(({ name }) => !columnOf(frame, name)));
    frame = columns.reduce(withColumn, frame);
    return code;
  });
  const kept = input.groups.length ? dice.pick([undefined, undefined, "drop", "keep"]) : undefined;
  const groups = kept === "keep" ? input.groups : kept === "drop" ? [] : input.groups.slice(0, -1);
  const options = optionEntries({ by, groups: JSON.stringify(kept) });
  return [`summarize({ ${[...entries, ...options].join(", ")} })`, { ...frame, groups }];
}

/** The sets of keys that totals are by. */
function keySets(form, keys) {
  if (form === "rollup") return [[], ...keys.map((_, i) => keys.slice(0, i + 1))];
  return keys.reduce((sets, key) => [...sets, ...sets.map((set) => [...set, key])], [[]]);
}

export function summarizeWithTotals(step, input) {
  const { dice } = step;
  const { columns: keys, by } = grouping(step, input);
  need(keys.length && keys.length < 4);
  const form = dice.pick(["rollup", "cube"]);
  const parts = keySets(form, keys).flatMap((set) =>
    windowScope(step, input, set).window.groups.map((rows) => ({ set, rows })),
  );
  const cellsOf = (key) => parts.map(({ set, rows }) => (set.includes(key) ? key.values[rows[0]] : null));
  const columns = keys.map((key) => newColumn(key.name, { ...key, values: cellsOf(key) }));
  let frame = { size: parts.length, columns, groups: [], order: [] };

  // Here a row is in several groups, so it can have no one value of a window.
  const whole = windowScope(step, input, [], 0);
  const inner = whole.with({ window: { ...whole.window, groups: parts.map(({ rows }) => rows) } });
  const isTotal = () => {
    const key = dice.pick(keys);
    const values = parts.map(({ set }) => !set.includes(key));
    return makeTerm(`isTotal(${references([key])})`, "boolean", values);
  };
  const entries = dice.times(1, 3, () => {
    const term = dice.chance(0.25) ? isTotal() : rowScope(step, frame).with({ inner }).any();
    const name = freshName(step, frame, input);
    frame = withColumn(frame, newColumn(name, term));
    return entry(name, term.code);
  });
  return [`summarize({ ${[...entries, ...optionEntries({ by, totals: `"${form}"` })].join(", ")} })`, frame];
}

export function count(step, input) {
  const { dice } = step;
  const name = dice.pick(["count", "count", "addCount", "addCount", "tally"]);
  const { columns, codes, frame } =
    name === "tally" ? { columns: [], codes: [], frame: input } : keysOf(step, input, 0);
  const keys = [...groupColumns(frame), ...without(columns, groupColumns(frame))];
  const { groups } = windowScope(step, frame, keys).window;
  const weight = dice.chance(0.3) ? rowScope(step, frame).number() : undefined;
  const sizeOf = (rows) => (weight ? total(weight.type, present(weight, rows)) : rows.length);
  const given = columnOf(frame, "n") || dice.chance(0.3) ? freshName(step, frame) : undefined;
  const sizes =
    name === "addCount"
      ? frame.columns[0].values.map((_, row) => sizeOf(groups.find((rows) => rows.includes(row))))
      : groups.map(sizeOf);
  const column = newColumn(given ?? "n", makeTerm("", weight?.type ?? "integer", sizes, weight?.inexact));
  const sort = (!column.inexact && dice.chance(0.3)) || undefined;
  const base = name === "addCount" ? frame : keyFrame(keys, groups);
  const result = { ...withColumn(base, column), groups: name === "tally" ? input.groups.slice(0, -1) : input.groups };
  return [
    verb(name, codes, { wt: weight?.code, name: JSON.stringify(given), sort }),
    sort ? sortBy(result, [{ ...column, descending: true }, ...result.order]) : result,
  ];
}
