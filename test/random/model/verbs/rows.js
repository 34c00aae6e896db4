// Verbs that keep, drop or order rows.
import { rowScope, windowScope } from "../functions/index.js";
import { and, or } from "../functions/logic.js";
import {
  byKeys,
  exactOnly,
  groupColumns,
  indices,
  isSure,
  namesOf,
  partition,
  settled,
  sortBy,
  take,
  without,
} from "../frame.js";
import { need } from "../skip.js";
import { lenient, list, sortable } from "../terms.js";
import { alike, asTerms, count, grouping, keysOf, references, sortKey, verb } from "./arguments.js";

const where = (frame, test) => take(frame, indices(frame.size).filter(test));

/** `ifAny` or `ifAll`, which compares each column with one value. */
function overColumns(s, frame) {
  const columns = alike(s, frame);
  const value = s.given(columns[0].type);
  need(columns.every(({ inexact }) => !inexact));
  const [name, join] = s.dice.pick(Object.entries({ ifAny: or, ifAll: and }));
  const code = `${name}([${references(columns)}], (each) => each != ${value.code})`;
  const apply = (other, ...cells) => cells.map((cell) => (cell === null ? null : cell !== other)).reduce(join);
  return lenient(code, "boolean", [value, ...columns], apply);
}

export function filter(step, frame) {
  const { columns, by } = grouping(step, frame);
  const s = windowScope({ ...step, depth: step.depth + 1 }, frame, columns, 0.2);
  const tests = s.dice.times(1, s.dice.pick([1, 2]), () =>
    s.dice.chance(0.1) ? overColumns(s, { ...frame, groups: namesOf(columns) }) : s.term("boolean"),
  );
  const isOut = s.dice.chance(0.25);
  const kept = where(frame, (row) => tests.every(({ values }) => values[row]) !== isOut);
  return [verb(isOut ? "filterOut" : "filter", [list(tests)], { by }), kept];
}

export function dropNull({ dice }, frame) {
  const columns = dice.some(frame.columns, 0, 2);
  const isComplete = (row) => (columns.length ? columns : frame.columns).every(({ values }) => values[row] !== null);
  return [`dropNull(${references(columns)})`, where(frame, isComplete)];
}

function chosenKey(s) {
  const [terms, key] = [[s.anyExact(), s.anyExact()].map(sortable), s.dice.pick([0, 1])];
  const code = `oneOf(${s.program.bind(`key${key}`)}, { key0: ${terms[0].code}, key1: ${terms[1].code} })`;
  return { ...terms[key], origin: undefined, code };
}

export function arrange(step, frame) {
  const s = rowScope({ ...step, depth: step.dice.chance(0.3) ? step.depth : 0 }, frame);
  const keys = s.dice.times(1, 2, () => sortKey(s, s.dice.chance(0.1) ? chosenKey(s) : s.anyExact()));
  const byGroup = s.dice.chance(0.2) || undefined;
  const order = [...(byGroup ? groupColumns(frame) : []), ...keys, ...frame.order];
  return [verb("arrange", [list(keys)], { byGroup }), sortBy(frame, order)];
}

/** Sort keys that leave as few ties as the columns allow. */
export function tieBreakers(step, frame) {
  const distinctRows = (keys) => partition(keys, indices(frame.size)).length;
  const keys = [];
  for (const column of step.dice.shuffle(asTerms(exactOnly(frame.columns)))) {
    if (!keys.length || distinctRows([...keys, column]) > distinctRows(keys)) keys.push(column);
  }
  need(keys.length);
  return keys.map((key) => sortKey(step, key));
}

export function arrangeFully(step, frame) {
  const keys = tieBreakers(step, frame);
  return [`arrange(${list(keys)})`, sortBy(frame, [...keys, ...frame.order])];
}

export function head(step, frame) {
  const [size, offset] = [step.dice.pick([0, 1, 2, 3, 5, 8, 50]), step.dice.pick([undefined, undefined, 0, 1, 3])];
  const rows = indices(frame.size);
  const kept = settled(frame, rows, rows.slice(offset, (offset ?? 0) + size));
  return [verb("head", [count(step, size)], { offset: offset && count(step, offset) }), take(frame, kept)];
}

function sliced(frame, columns, keep) {
  const kept = partition(columns, indices(frame.size)).flatMap(keep);
  return sortBy(take(frame, kept), take({ ...frame, order: [...columns, ...frame.order] }, kept).order);
}

function amount(step) {
  const [size, prop] = [step.dice.between(0, 4), step.dice.pick([0.25, 0.5, 0.75, 1])];
  return step.dice.chance(0.3)
    ? { prop: count(step, prop), of: (rows) => Math.floor(rows.length * prop) }
    : { code: count(step, size), of: () => size };
}

export function slice(step, frame) {
  need(isSure(frame.order));
  const { columns, by } = grouping(step, frame);
  const { code, prop, of } = amount(step);
  const [from, to] = [step.dice.between(1, 2), step.dice.between(3, 5)];
  const [written, keep] = step.dice.pick([
    [verb("sliceHead", [code], { prop, by }), (rows) => rows.slice(0, of(rows))],
    [verb("sliceTail", [code], { prop, by }), (rows) => rows.slice(Math.max(0, rows.length - of(rows)))],
    [verb("slice", [`range(${from}, ${to})`], { by }), (rows) => rows.slice(from - 1, to)],
    [verb("slice", [`[${from}, ${to}]`], { by }), (rows) => rows.filter((_, i) => i + 1 === from || i + 1 === to)],
  ]);
  return [written, sliced(frame, columns, (rows) => settled(frame, rows, keep(rows)))];
}

export function sliceExtreme(step, frame) {
  const { columns, by } = grouping(step, frame);
  const { code, prop, of } = amount(step);
  const [descending, withTies] = [step.dice.chance(0.5), step.dice.pick([undefined, true, false, false])];
  const key = { ...sortable(rowScope(step, frame).anyExact()), descending };
  const sorted = sortBy(frame, [key, ...frame.order]);
  const [ranking] = sorted.order;
  const keep = (rows) => {
    const ranked = rows.filter((row) => ranking.values[row] !== null);
    const best = ranked.slice(0, of(rows));
    if (withTies === false) return settled(sorted, rows, best);
    return ranked.filter((row) => best.some((other) => byKeys([ranking])(row, other) === 0));
  };
  const groups = sortBy({ ...frame, columns }, [key, ...frame.order]).columns;
  const written = verb(descending ? "sliceMax" : "sliceMin", [key.code, code], { prop, withTies, by });
  return [written, sliced(sorted, groups, keep)];
}

/** Which rows a sample takes is open, so only its groups' columns are kept. */
export function sliceSample(step, frame) {
  const { columns, by, isComputed } = grouping(step, frame);
  const { code, prop, of } = amount(step);
  need(columns.length && !isComputed);
  const replace = step.dice.chance(0.4) || undefined;
  const weight = step.dice.chance(0.4) ? rowScope(step, frame).term("boolean") : undefined;
  const draw = (rows) => {
    const able = rows.filter((row) => !weight || weight.values[row]);
    return replace && able.length ? Array(of(rows)).fill(able[0]) : able.slice(0, of(rows));
  };
  const kept = sliced({ ...frame, columns, order: [] }, columns, draw);
  const wt = weight && `${weight.code} ? 2 : 0`;
  return [`${verb("sliceSample", [code], { prop, by, replace, wt })}, select(${references(columns)})`, kept];
}

export function distinct(step, input) {
  const { columns, codes, frame } = keysOf(step, input, 0);
  const keys = columns.length ? [...without(groupColumns(frame), columns), ...columns] : frame.columns;
  const groups = partition(keys, indices(frame.size));
  if (columns.length && step.dice.chance(0.5)) {
    const kept = groups.flatMap((rows) => settled(frame, rows, rows.slice(0, 1)));
    return [verb("distinct", codes, { keepAll: true }), take(frame, kept)];
  }
  const lost = frame.order.findIndex((key) => !keys.some(({ origin }) => origin === key.origin));
  const order = lost < 0 ? frame.order : frame.order.slice(0, lost);
  const firsts = groups.map(([row]) => row);
  return [verb("distinct", codes), take({ ...frame, columns: keys, order }, firsts)];
}
