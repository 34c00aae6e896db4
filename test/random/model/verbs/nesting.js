// Lists, and chains within expressions. No other verb is given a list: one is taken apart by the step that made it, or
// stands in the result. Until then it is `frame.held`, a column whose values are frames.
import { aggregate } from "../functions/aggregates.js";
import { rowScope, windowScope } from "../functions/index.js";
import {
  freeColumns,
  indices,
  isTotal,
  namesOf,
  newColumn,
  partition,
  pickRows,
  take,
  withColumn,
  without,
} from "../frame.js";
import { need } from "../skip.js";
import { list, makeTerm, reference, unified } from "../terms.js";
import { entry, freshName, references, verb } from "./arguments.js";
import { condition, keyPair } from "./joins.js";
import { arrangeFully, filter, head } from "./rows.js";

const ungrouped = ([code, frame]) => [
  frame.groups.length ? `chain(${code}, ungroup())` : code,
  { ...frame, groups: [] },
];
const ascending = (values) => ({ type: "integer", values });

function existsTerm(step, left) {
  const [source, right] = step.source();
  const { code, nullsMatch, matches } = condition(step, left, right);
  need(!nullsMatch);
  const values = indices(left.size).map((i) => indices(right.size).some((j) => matches(i, j)));
  return makeTerm(verb("exists", [source, code]), "boolean", values);
}

function isInTerm(step, left) {
  const [source, right] = ungrouped(step.source());
  const pair = keyPair(step, left, right);
  const [sought, among] = unified(pair);
  need(!sought.inexact && !among.inexact);
  const present = among.values.filter((value) => value !== null);
  const values = sought.values.map((value) => (value === null && present.length ? null : present.includes(value)));
  const [x, other] = namesOf(pair).map(reference);
  return makeTerm(`isIn(${x}, chain(${source}, select(${other})))`, "boolean", values);
}

function scalarTerm(step, left) {
  const [source, right] = ungrouped(step.source());
  const { code, type, inexact, over } = aggregate(windowScope(step, right, [], 0), step.dice.pick(right.columns).type);
  const values = Array(left.size).fill(over(indices(right.size)));
  return makeTerm(`scalar(chain(${source}, summarize({ only: ${code} })))`, type, values, inexact);
}

/** A column or a filter from another chain. */
export function subquery(step, frame) {
  const term = step.dice.pick([existsTerm, existsTerm, isInTerm, scalarTerm])(step, frame);
  if (term.type !== "boolean" || step.dice.chance(0.5)) {
    const name = freshName(step, frame);
    return [`mutate({ ${entry(name, term.code)} })`, withColumn(frame, newColumn(name, term))];
  }
  const other = rowScope(step, frame).term("boolean");
  const isNegated = step.dice.chance(0.5);
  const kept = indices(frame.size).filter((row) => term.values[row] === !isNegated || other.values[row]);
  return [`filter(${isNegated ? "!" : ""}${term.code} || ${other.code})`, take(frame, kept)];
}

const holding = (frame, items, values) => ({ ...frame, held: { name: "kids", type: "list", items, values } });

function nestJoin(step, left, isLast) {
  let [source, right] = step.source();
  if (step.dice.chance(0.6)) {
    const [code, sorted] = arrangeFully(step, right);
    [source, right] = [`chain(${source}, ${code})`, sorted];
  }
  const { code, pairs, nullsMatch, matches } = condition(step, left, right);
  if (isLast && step.dice.chance(0.3)) {
    const [inner, nested] = nestJoin(step, right, true);
    [source, right] = [`chain(${source}, ${inner})`, shown(nested)];
  }
  const keys = pairs.map(([, key]) => key);
  const items = { ...right, columns: without(right.columns, keys) };
  need(items.columns.length);
  const matching = (i) => indices(right.size).filter((j) => matches(i, j));
  const values = indices(left.size).map((i) => take(items, matching(i)));
  return [verb("nestJoin", [source, code], { name: '"kids"', nullsMatch }), holding(left, items, values)];
}

function nest({ dice }, frame) {
  const items = { ...frame, columns: dice.some(freeColumns(frame), 1, 3) };
  const keys = without(frame.columns, items.columns);
  need(items.columns.length && (!frame.order.length || isTotal(frame.order, [indices(frame.size)])));
  const groups = partition(keys, indices(frame.size));
  const firsts = groups.map(([row]) => row);
  const order = frame.order.length && keys.length ? [ascending(firsts)] : [];
  const parents = { ...frame, size: groups.length, columns: keys.map((key) => pickRows(key, firsts)), order };
  const values = groups.map((rows) => take(items, rows));
  return [`nest({ kids: [${references(items.columns)}] })`, holding(parents, items, values)];
}

const hasFixedPlaces = ({ values }) => values.every((each) => isTotal(each.order, [indices(each.size)]));

function unnest(step, { held, ...frame }) {
  const { dice } = step;
  need(without(held.items.columns, frame.columns).length === held.items.columns.length);
  const keepEmpty = dice.chance(0.4) || undefined;
  const index = dice.chance(0.5) ? freshName(step, frame, held.items) : undefined;
  need((!index && !frame.order.length) || hasFixedPlaces(held));
  need(!frame.order.length || isTotal(frame.order, [indices(frame.size)]));
  const placesIn = ({ size }) => (size || !keepEmpty ? indices(size) : [null]);
  const rows = held.values.flatMap((each, row) => placesIn(each).map((place) => ({ each, row, place })));
  const parents = take(
    frame,
    rows.map(({ row }) => row),
  );
  const fields = held.items.columns.map((column, i) =>
    newColumn(column.name, { ...column, values: rows.map(({ each, place }) => each.columns[i].values[place] ?? null) }),
  );
  const positions = ascending(rows.map(({ place }) => (place === null ? null : place + 1)));
  const columns = [...parents.columns, ...fields, ...(index ? [newColumn(index, positions)] : [])];
  const order = frame.order.length ? [...parents.order, positions] : [];
  return [verb("unnest", ["kids"], { keepEmpty, index: JSON.stringify(index) }), { ...parents, columns, order }];
}

/** The list's length, or a field of one item. */
function lookInto(step, { held, ...frame }) {
  const [position, i] = [step.dice.pick([0, 0, 1, -1, -2]), step.dice.between(0, held.items.columns.length - 1)];
  const field = held.items.columns[i];
  const term = hasFixedPlaces(held)
    ? {
        ...field,
        code: `kids.at(${position})[${JSON.stringify(field.name)}]`,
        values: held.values.map(({ columns }) => columns[i].values.at(position) ?? null),
      }
    : { code: "kids.length", type: "integer", values: held.values.map(({ size }) => size) };
  const name = freshName(step, frame);
  return [`mutate({ ${entry(name, term.code)} }), select(-kids)`, withColumn(frame, newColumn(name, term))];
}

/** Makes a list, and perhaps picks among the rows that hold it. */
function withList(step, input, isLast) {
  let [code, frame] = step.dice.pick([nestJoin, nestJoin, nest])(step, input, isLast);
  for (const next of step.dice.pick([[], [], [filter], [arrangeFully], [arrangeFully, head]])) {
    need(frame.columns.length);
    const [more, changed] = next(step, frame);
    [code, frame] = [`${code}, ${more}`, changed];
  }
  return [code, frame];
}

export function throughList(step, input) {
  const [made, frame] = withList(step, input, false);
  const [code, result] = step.dice.pick([unnest, unnest, lookInto])(step, frame);
  return [`${made}, ${code}`, result];
}

const shown = ({ held, ...frame }) => withColumn(frame, held);

/** A last step, which leaves a list in the result. */
export function endInList(step, input) {
  const [code, frame] = withList(step, input, true);
  return [code, shown(frame)];
}

/** Writes a list out, and then searches it or reads it by position. */
export function writtenList(step, frame) {
  const s = rowScope(step, frame);
  const first = s.anyExact();
  const items = [first, ...s.dice.times(0, 2, () => s.exact(first.type))];
  const [sought, position] = [s.exact(first.type), s.dice.between(-3, 3)];
  const rows = indices(frame.size).map((row) => items.map(({ values }) => values[row]));
  const isFound = (values, row) => (sought.values[row] === null ? null : values.includes(sought.values[row]));
  const term = s.dice.chance(0.5)
    ? makeTerm(`[${list(items)}].includes(${sought.code})`, "boolean", rows.map(isFound))
    : makeTerm(
        `[${list(items)}].at(${s.program.bind(position)})`,
        first.type,
        rows.map((values) => values.at(position) ?? null),
      );
  const name = freshName(step, frame);
  return [`mutate({ ${entry(name, term.code)} })`, withColumn(frame, newColumn(name, term))];
}
