// Sequences, ranges, split names and `describe`.
import { mean, present, quantile, variance } from "../functions/aggregates.js";
import { exactOnly, freeColumns, groupColumns, indices, newColumn } from "../frame.js";
import { partition, take, withColumn, without } from "../frame.js";
import { need } from "../skip.js";
import { reference } from "../terms.js";
import { alike, count, entry, freshName, grouping, optionEntries, references, verb } from "./arguments.js";

const DAY = 86_400_000;

const pickColumn = ({ dice }, columns, ...types) =>
  need(dice.shuffle(exactOnly(columns)).find(({ type }) => types.includes(type)));

const groupsOf = (frame, keys) => (keys.length ? partition(keys, indices(frame.size)) : [indices(frame.size)]);

/** How a type counts, in milliseconds for dates and timestamps, and how a distance is written. */
const SCALES = {
  integer: { toNumber: Number, fromNumber: Number, unit: 1, written: (n) => n },
  date: {
    toNumber: Date.parse,
    fromNumber: (time) => new Date(time).toISOString().slice(0, 10),
    unit: DAY,
    written: (n) => `days(${n})`,
  },
  timestamp: { toNumber: Number, fromNumber: Number, unit: DAY, written: (n) => `days(${n})` },
};

function itemsBetween(type, from, to, stride) {
  const { toNumber, fromNumber, unit } = SCALES[type];
  const size = from === null || to === null ? 0 : Math.floor((toNumber(to) - toNumber(from)) / (stride * unit)) + 1;
  need(size <= 100);
  return indices(Math.max(size, 0)).map((k) => fromNumber(toNumber(from) + k * stride * unit));
}

const strideFor = ({ dice }, type) => dice.pick(type === "integer" ? [1, 3, 40] : [1, 200, 5000]);

export function unnestedSequence(step, frame) {
  const from = pickColumn(step, frame.columns, ...Object.keys(SCALES));
  const { type } = from;
  const [to, stride, name] = [pickColumn(step, frame.columns, type), strideFor(step, type), freshName(step, frame)];
  // The items of rows that tie would continue the order in a way that is left open.
  need(!frame.order.length);
  const items = indices(frame.size).map((row) => itemsBetween(type, from.values[row], to.values[row], stride));
  const copies = items.flatMap((each, row) => each.map(() => row));
  const list = `seq(${references([from, to])}, ${SCALES[type].written(count(step, stride))})`;
  return [
    `mutate({ ${entry(name, list)} }), unnest(${reference(name)})`,
    withColumn(take(frame, copies), newColumn(name, { type, values: items.flat() })),
  ];
}

export function completeSequence(step, frame) {
  const column = pickColumn(step, freeColumns(frame), ...Object.keys(SCALES));
  const { type, name, values } = column;
  const [keys, stride] = [groupColumns(frame), strideFor(step, type)];
  const added = groupsOf(frame, keys).flatMap((rows) => {
    const known = present(column, rows).sort((a, b) => SCALES[type].toNumber(a) - SCALES[type].toNumber(b));
    const items = itemsBetween(type, known[0] ?? null, known.at(-1) ?? null, stride);
    return items.filter((item) => !known.includes(item)).map((item) => ({ row: rows[0], item }));
  });
  const extended = (each, valueOf) =>
    newColumn(each.name, { ...each, values: [...each.values, ...added.map(valueOf)] });
  const columns = [
    ...keys.map((key) => extended(key, ({ row }) => key.values[row])),
    extended(column, ({ item }) => item),
    ...without(frame.columns, [...keys, column]).map((other) => extended(other, () => null)),
  ];
  const list = `seq(min(${reference(name)}), max(${reference(name)}), ${SCALES[type].written(stride)})`;
  return [`complete({ ${entry(name, list)} })`, { ...frame, size: values.length + added.length, columns, order: [] }];
}

export function crossGrid(step, frame) {
  const [name, last] = [freshName(step, frame), step.dice.between(0, 3)];
  const copies = indices(frame.size).flatMap((row) => Array(last).fill(row));
  const values = copies.map((_, i) => 1 + (i % last));
  return [
    `crossJoin(expandGrid({ ${entry(name, `seq(1, ${count(step, last)})`)} }))`,
    withColumn(take(frame, copies), newColumn(name, { type: "integer", values })),
  ];
}

export function overRange(step, frame) {
  const { dice } = step;
  const key = pickColumn(step, frame.columns, ...Object.keys(SCALES));
  const x = pickColumn(step, frame.columns, "integer");
  const { toNumber, unit, written } = SCALES[key.type];
  const [from, to] = [dice.pick([-Infinity, -20, -2, 0, 1]), dice.pick([-1, 0, 3, 20, Infinity])];
  need(from <= to && x.values.every((value) => Math.abs(value) < 1e9));
  const sign = dice.pick([1, 1, -1]);
  function isInFrame(row, other) {
    const [own, theirs] = [key.values[row], key.values[other]];
    if (own === null || theirs === null) return own === theirs;
    const distance = (sign * (toNumber(theirs) - toNumber(own))) / unit;
    return distance >= from && distance <= to;
  }
  const [fn, reduce] = dice.pick([
    ["sum", (cells) => cells.reduce((a, b) => a + b, 0)],
    ["max", (cells) => (cells.length ? Math.max(...cells) : null)],
    ["nDistinct", (cells) => new Set(cells).size],
  ]);
  const { columns, by } = grouping(step, frame);
  const values = Array(frame.size);
  for (const rows of groupsOf(frame, columns)) {
    for (const row of rows) {
      values[row] = reduce(
        present(
          x,
          rows.filter((other) => isInFrame(row, other)),
        ),
      );
    }
  }
  const order = sign < 0 ? `desc(${reference(key.name)})` : reference(key.name);
  const range = `[${[from, to].map((end) => (Number.isFinite(end) ? written(end) : end))}]`;
  const name = freshName(step, frame);
  return [
    `mutate({ ${[entry(name, `${fn}(${reference(x.name)})`), ...optionEntries({ by, order, range })].join(", ")} })`,
    withColumn(frame, newColumn(name, { type: "integer", values })),
  ];
}

/** Renames columns to `part0_0`, `part0_1`, `part1_0`, and stacks them by the first part. */
export function pivotByValue(step, frame) {
  const chosen = alike(step, frame);
  const namesTo = freshName(step, frame);
  need(!frame.columns.some(({ name }) => /^part\d/.test(name)));
  const slots = indices(Math.min(chosen.length, 2));
  const copies = indices(frame.size).flatMap((row) => slots.map(() => row));
  const kept = take({ ...frame, columns: without(frame.columns, chosen), order: [] }, copies);
  const slotAt = (i) => i % slots.length;
  const made = indices(Math.ceil(chosen.length / 2)).map((part) => {
    const values = copies.map((row, i) => chosen[part * 2 + slotAt(i)]?.values[row] ?? null);
    return newColumn(`part${part}`, { type: chosen[0].type, inexact: chosen.some(({ inexact }) => inexact), values });
  });
  const names = newColumn(namesTo, { type: "text", values: copies.map((_, i) => String(slotAt(i))) });
  const renamed = chosen.map((_, i) => `part${Math.floor(i / 2)}_${i % 2}`);
  const options = { namesTo: JSON.stringify([".value", namesTo]), namesSep: '"_"' };
  return [
    `rename({ ${chosen.map(({ name }, i) => entry(renamed[i], reference(name)))} }), ${verb("pivotLonger", renamed, options)}`,
    { ...kept, columns: [...kept.columns, names, ...made] },
  ];
}

const FIGURES = {
  mean,
  sd: (cells) => (cells.length < 2 ? null : Math.sqrt(variance(cells))),
  ...Object.fromEntries(
    Object.entries({ min: 0, p25: 0.25, median: 0.5, p75: 0.75, max: 1 }).map(([name, share]) => [
      name,
      (cells) => quantile(cells, share),
    ]),
  ),
};

export function describe(step, frame) {
  const isSmall = ({ type, values }) => type === "integer" && values.every((value) => Math.abs(value) < 1000);
  const fitting = exactOnly(frame.columns).filter(
    (each) => isSmall(each) || ["text", "date", "boolean"].includes(each.type),
  );
  const chosen = step.dice.some(fitting, 1, 2);
  need(chosen.length && !frame.groups.length);
  const made = (name, type, valueOf, inexact) =>
    newColumn(name, { type, inexact, values: chosen.map((each) => valueOf(each, present(each, indices(frame.size)))) });
  const columns = [
    made("column", "text", ({ name }) => name),
    made("type", "text", ({ type }) => type),
    made("n", "integer", (_, cells) => cells.length),
    made("nulls", "integer", (_, cells) => frame.size - cells.length),
    made("distinct", "integer", (_, cells) => new Set(cells).size),
    ...Object.entries(FIGURES).map(([name, reduce]) =>
      made(name, "real", ({ type }, cells) => (type === "integer" ? reduce(cells) : null), true),
    ),
  ];
  const order = [newColumn("position", { type: "integer", values: indices(chosen.length) })];
  return [`describe(${references(chosen)})`, { size: chosen.length, columns, groups: [], order }];
}
