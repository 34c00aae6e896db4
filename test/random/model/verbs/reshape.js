// tidyr's verbs that change the shape of a table.
import { extreme, mean, present, total } from "../functions/aggregates.js";
import { rowScope } from "../functions/index.js";
import { columnOf, exactOnly, freeColumns, groupColumns, indices, newColumn } from "../frame.js";
import { partition, pickRows, rowKey, take, without } from "../frame.js";
import { need } from "../skip.js";
import { makeTerm, unified } from "../terms.js";
import { LEVELS, NUMBERS } from "../values.js";
import { alike, entry, freshName, references, verb } from "./arguments.js";

export function pivotLonger(step, frame) {
  const { dice } = step;
  const numbers = freeColumns(frame).filter(({ type }) => NUMBERS.includes(type));
  const chosen = numbers.length && dice.chance(0.3) ? dice.some(numbers, 1, 3) : alike(step, frame);
  const columns = unified(chosen);
  const [namesTo, valuesTo] = [freshName(step, frame), freshName(step, frame)];
  need(namesTo !== valuesTo);
  const dropNull = dice.chance(0.4) || undefined;
  const cells = indices(frame.size)
    .flatMap((row) => columns.map(({ values }, i) => ({ row, name: chosen[i].name, value: values[row] })))
    .filter(({ value }) => !dropNull || value !== null);
  const kept = take(
    { ...frame, columns: without(frame.columns, chosen), order: [] },
    cells.map(({ row }) => row),
  );
  const inexact = columns.some((column) => column.inexact);
  const made = [
    newColumn(namesTo, { type: "text", values: cells.map(({ name }) => name) }),
    newColumn(valuesTo, { type: columns[0].type, inexact, values: cells.map(({ value }) => value) }),
  ];
  const options = { namesTo: JSON.stringify(namesTo), valuesTo: JSON.stringify(valuesTo), dropNull };
  return [verb("pivotLonger", [`[${references(chosen)}]`], options), { ...kept, columns: [...kept.columns, ...made] }];
}

export function pivotWider(step, input) {
  const { dice } = step;
  const from = need(dice.shuffle(freeColumns(input)).find(({ type }) => type === "text" || type === "enum"));
  const [cell, ...rest] = dice.shuffle(without(freeColumns(input), [from]));
  const ids = [...groupColumns(input), ...rest.slice(0, dice.between(0, 2))];
  const { type } = need(cell);
  const names = dice.some(from.type === "enum" ? LEVELS : ["a", "b", "A", "it's"], 1, 3);
  need(names.every((name) => !columnOf(input, `w_${name}`)));
  const [fn, reduce] = dice.pick([
    [undefined, (values) => extreme(type, values, -1)],
    ["min", (values) => extreme(type, values, 0)],
    ...(NUMBERS.includes(type) ? [["sum", (values) => total(type, values)]] : []),
    ...(type === "real" ? [["mean", mean]] : []),
  ]);
  const s = rowScope(step, { size: 1 });
  const fill = dice.chance(0.5) ? (type === "integer" ? s.literal(type, 0) : s.given(type)) : undefined;
  // Whether no rows and no keys give a row is left open.
  need(ids.length || input.size);
  const groups = partition(ids, indices(input.size));
  const made = names.map((name) => {
    const values = groups
      .map((rows) => rows.filter((row) => from.values[row] === name))
      .map((rows) => (rows.length ? reduce(present(cell, rows)) : (fill?.values[0] ?? null)));
    return newColumn(`w_${name}`, makeTerm("", type, values, cell.inexact || fn === "mean"));
  });
  const columns = [
    ...ids.map((id) =>
      pickRows(
        id,
        groups.map(([row]) => row),
      ),
    ),
    ...made,
  ];
  const options = { names: JSON.stringify(names), prefix: '"w_"', fn, fill: fill?.code };
  return [
    `select(${references([...ids, from, cell])}), ${verb("pivotWider", [references([from, cell])], options)}`,
    { size: groups.length, columns, groups: input.groups, order: [] },
  ];
}

/** Within each group, every combination of the columns' values. Those of an enum are all its levels, as for a factor. */
function combinations(frame, columns) {
  const keys = groupColumns(frame);
  const groups = keys.length ? partition(keys, indices(frame.size)) : [indices(frame.size)];
  const rows = groups.flatMap((group) =>
    columns.reduce(
      (partial, { type, values }) => {
        const options = new Set([...(type === "enum" ? LEVELS : []), ...group.map((row) => values[row])]);
        return partial.flatMap((cells) => [...options].map((value) => [...cells, value]));
      },
      [keys.map(({ values }) => values[group[0]])],
    ),
  );
  const made = [...keys, ...columns].map(({ name, type }, i) =>
    newColumn(name, { type, values: rows.map((cells) => cells[i]) }),
  );
  return { size: rows.length, columns: made, groups: frame.groups, order: [] };
}

export function expand(step, frame) {
  const columns = step.dice.some(exactOnly(freeColumns(frame)), 1, 2);
  need(columns.length);
  const grid = combinations(frame, columns);
  if (step.dice.chance(0.4)) return [`expand(${references(columns)})`, grid];

  const keys = [...groupColumns(frame), ...columns];
  const pairs = indices(grid.size).flatMap((i) => {
    const found = indices(frame.size).filter((j) => rowKey(keys, j) === rowKey(grid.columns, i));
    return (found.length ? found : [null]).map((j) => [i, j]);
  });
  const others = without(frame.columns, keys);
  const [filled] = step.dice.some(others, 0, 1);
  const s = rowScope(step, { size: 1 });
  const fill = filled && (filled.type === "integer" ? s.literal("integer", 0) : s.given(filled.type));
  const completed = others.map((column) => {
    const values = pairs.map(([, j]) => column.values[j] ?? (column === filled ? fill.values[0] : null));
    return newColumn(column.name, { ...column, values });
  });
  const result = take(
    grid,
    pairs.map(([i]) => i),
  );
  return [
    verb("complete", [references(columns)], { fill: fill && `{ ${entry(filled.name, fill.code)} }` }),
    { ...result, columns: [...result.columns, ...completed] },
  ];
}
