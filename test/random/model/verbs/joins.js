// Joins, as nested loops. `step.source()` gives another input, as `[code, frame]`.
import { rowScope } from "../functions/index.js";
import { and, comparison } from "../functions/logic.js";
import { columnOf, exactOnly, indices, namesOf, newColumn, pickRows, take, without } from "../frame.js";
import { need } from "../skip.js";
import { lenient, reference, strict, unified } from "../terms.js";
import { compare, NUMBERS } from "../values.js";
import { entry, references, verb } from "./arguments.js";

const fits = (a, b) => a.type === b.type || (NUMBERS.includes(a.type) && NUMBERS.includes(b.type));

export function keyPair({ dice }, left, right) {
  const a = need(dice.shuffle(exactOnly(left.columns))[0]);
  const options = dice.shuffle(exactOnly(right.columns).filter((b) => fits(a, b)));
  return [a, need((dice.chance(0.6) && options.find(({ name }) => name === a.name)) || options[0])];
}

function onKeys(step, left, right) {
  const shared = left.columns.filter(({ name }) => columnOf(right, name));
  const isNatural = step.dice.chance(0.1);
  const pairs = isNatural
    ? shared.map((column) => [column, columnOf(right, column.name)])
    : step.dice.times(1, step.dice.pick([1, 1, 2]), () => keyPair(step, left, right));
  need(pairs.length && [0, 1].every((side) => new Set(pairs.map((pair) => pair[side])).size === pairs.length));
  const keys = pairs.map(unified);
  need(keys.flat().every(({ inexact }) => !inexact));
  const nullsMatch = step.dice.chance(0.3) || undefined;
  const code = pairs.every(([a, b]) => a.name === b.name)
    ? `[${references(pairs.map(([a]) => a))}]`
    : `{ ${pairs.map(([a, b]) => entry(a.name, reference(b.name))).join(", ")} }`;
  const matches = (i, j) => keys.every(([a, b]) => a.values[i] === b.values[j] && (nullsMatch || a.values[i] !== null));
  return { code: isNatural ? undefined : code, pairs, nullsMatch, matches };
}

/** A bound on how far apart two integers are, in either direction. */
function distanceTest({ dice }, [a, b]) {
  const [x, y] = dice.shuffle([[a], [b]]).flat();
  const distance = strict(`(${x.code} - ${y.code})`, "integer", [x, y], (p, q) => p - q);
  const most = dice.between(-2, 3);
  const bound = { code: String(most), type: "integer", values: a.values.map(() => most) };
  return comparison(distance, dice.pick(["<", "<=", ">", ">="]), bound);
}

const both = (a, b) => (a ? lenient(`${a.code} && ${b.code}`, "boolean", [a, b], and) : b);

/** The matches of `test` for which the right side's value is nearest to the left's. */
function nearest(step, test, [a, b], size) {
  const operator = step.dice.pick([">=", ">", "<=", "<"]);
  const rolling = comparison(a, operator, b);
  const [, { type, values }] = unified([a, b]);
  const holds = (pair) => rolling.values[pair] && (!test || test.values[pair]);
  const isNearer = (pair, other) => compare(type, values[pair], values[other]) * (operator[0] === ">" ? 1 : -1) > 0;
  const matches = (i, j) =>
    holds(i * size + j) && !indices(size).some((k) => holds(i * size + k) && isNearer(i * size + k, i * size + j));
  return { code: `${test ? `${test.code} && ` : ""}closest(${rolling.code})`, pairs: [], matches };
}

/** Each side's columns over all pairs of rows, and a maker of any condition on those. */
function pairsOf(step, left, right) {
  const all = indices(left.size * right.size);
  const side = (name, rows) => (column) => ({
    ...pickRows(column, rows),
    name: `${name}.${column.name}`,
    code: reference(column.name) === column.name ? `${name}.${column.name}` : `${name}[${JSON.stringify(column.name)}]`,
  });
  const ofLeft = side(
    "left",
    all.map((i) => Math.floor(i / right.size)),
  );
  const ofRight = side(
    "right",
    all.map((i) => i % right.size),
  );
  const columns = [...left.columns.map(ofLeft), ...right.columns.map(ofRight)];
  return { ofLeft, ofRight, anyTest: () => rowScope(step, { size: all.length, columns }).term("boolean") };
}

function onCondition(step, left, right, rolls) {
  const { ofLeft, ofRight, anyTest } = pairsOf(step, left, right);
  const [a, b] = keyPair(step, left, right);
  let test = comparison(ofLeft(a), step.dice.pick(["==", "==", "<", ">=", "!="]), ofRight(b));
  if (step.dice.chance(0.6)) test = both(test, anyTest());
  if (rolls) {
    const [c, d] = keyPair(step, left, right);
    return nearest(step, step.dice.chance(0.8) && test, [ofLeft(c), ofRight(d)], right.size);
  }
  return { code: test.code, pairs: [], matches: (i, j) => test.values[i * right.size + j] };
}

/** A rolling join on the columns of one of the table's indexes: equal on the first ones, and nearest in the last. */
function alongIndex(step, left, right) {
  const { dice } = step;
  need(left.size * right.size <= 1000);
  const { ofLeft, ofRight, anyTest } = pairsOf(step, left, right);
  const keys = [...right.uniqueIndexes, ...(right.declared.id ? [["id"]] : [])];
  const pairs = need(dice.shuffle(dice.chance(0.6) ? keys : right.indexes)[0]).map((name) => {
    const column = columnOf(right, name);
    const other = need(dice.shuffle(exactOnly(left.columns).filter(({ type }) => type === column.type))[0]);
    return [ofLeft(other), ofRight(column)];
  });
  const compared = pairs.pop();
  const tests = pairs.map(([a, b]) => comparison(a, "==", b));
  if (compared[0].type === "integer" && dice.chance(0.4)) tests.push(distanceTest(step, compared));
  if (dice.chance(0.25)) tests.push(anyTest());
  return nearest(step, tests.reduce(both, undefined), compared, right.size);
}

export function condition(step, left, right, mayRoll) {
  need(left.size * right.size <= 1000);
  if (mayRoll && step.dice.chance(0.3)) return onCondition(step, left, right, true);
  return (step.dice.chance(0.65) ? onKeys : onCondition)(step, left, right);
}

export function filteringJoin(step, left) {
  const [source, right] = step.source();
  const { code, nullsMatch, matches } = condition(step, left, right);
  const isSemi = step.dice.chance(0.5);
  const kept = indices(left.size).filter((i) => indices(right.size).some((j) => matches(i, j)) === isSemi);
  return [verb(isSemi ? "semiJoin" : "antiJoin", [source, code], { nullsMatch }), take(left, kept)];
}

/** As in dplyr, a name takes its side's suffix until it is unlike those of the other side and those before it. */
export function suffixed(left, right, keys = [], suffixes = ["_x", "_y"]) {
  const side = (names, others, suffix) => {
    const taken = new Set(others);
    return names.map((name) => {
      if (names === left && keys.includes(name)) return name;
      while (suffix && taken.has(name)) name += suffix;
      taken.add(name);
      return name;
    });
  };
  const names = [side(left, [...keys, ...right], suffixes[0]), side(right, left, suffixes[1])];
  need(new Set(names.flat()).size === left.length + right.length);
  return names;
}

/** The strictest one that these pairs of rows meet. */
function relationshipOf(rows) {
  const matched = rows.filter((row) => !row.includes(null));
  const word = (side) => (new Set(matched.map((row) => row[side])).size === matched.length ? "one" : "many");
  return `"${word(1)}-to-${word(0)}"`;
}

export function join(step, left) {
  const [source, right] = step.source();
  const kind = step.dice.pick(["inner", "inner", "left", "left", "left", "right", "full", "full", "cross"]);
  const matching =
    kind === "cross"
      ? { pairs: [], matches: () => true }
      : condition(step, left, right, ["inner", "left"].includes(kind));
  return joined(step, kind, left, [source, right], matching);
}

/** Only a whole table has indexes, and `join` seldom draws one together with their columns. */
export function indexedRollingJoin(step, left) {
  const [name, table] = step.dice.pick(Object.entries(step.program.tables));
  return joined(step, step.dice.pick(["inner", "left"]), left, [name, table], alongIndex(step, left, table));
}

function joined(step, kind, left, [source, right], matching) {
  const { code, nullsMatch, matches } = matching;
  const keep = (matching.pairs.length > 0 && step.dice.chance(0.15)) || undefined;
  const pairs = keep ? [] : matching.pairs;
  const keepsRight = kind === "right" || kind === "full";
  const rows = indices(left.size).flatMap((i) => {
    const found = indices(right.size).filter((j) => matches(i, j));
    return (found.length || !["left", "full"].includes(kind) ? found : [null]).map((j) => [i, j]);
  });
  if (keepsRight) for (const j of indices(right.size)) if (!rows.some((row) => row[1] === j)) rows.push([null, j]);
  need(rows.length <= 100);
  const [leftRows, rightRows] = [0, 1].map((side) => rows.map((row) => row[side]));
  const relationship = kind !== "cross" && step.dice.chance(0.3) ? relationshipOf(rows) : undefined;

  const others = without(
    right.columns,
    pairs.map(([, b]) => b),
  );
  const suffixes = step.dice.pick([undefined, undefined, undefined, ["", "_r"]]);
  const keyNames = pairs.map(([a]) => a.name);
  const [leftNames, rightNames] = suffixed(namesOf(left.columns), namesOf(others), keyNames, suffixes);
  const merged = (column, name) => {
    const pair = pairs.find(([a]) => a === column);
    if (!pair) return { ...pickRows(column, leftRows), name };
    const [a, b] = unified([pickRows(column, leftRows), pickRows(pair[1], rightRows)]);
    return newColumn(name, { ...a, values: a.values.map((value, i) => value ?? b.values[i]) });
  };
  const frame = {
    size: rows.length,
    columns: [
      ...left.columns.map((column, i) => merged(column, leftNames[i])),
      ...others.map((column, i) => newColumn(rightNames[i], pickRows(column, rightRows))),
    ],
    groups: left.groups.map((name) => leftNames[namesOf(left.columns).indexOf(name)]),
    order: keepsRight ? [] : take(left, leftRows).order,
  };
  return [
    verb(`${kind}Join`, [source, code], { nullsMatch, keep, relationship, suffix: JSON.stringify(suffixes) }),
    frame,
  ];
}
