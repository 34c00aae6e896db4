// What the arguments of several verbs have in common.
// A verb takes `step`, which is `{ dice, program, depth }`, and a frame. It returns `[code, frame]`.
import { rowScope } from "../functions/index.js";
import { columnOf, exactOnly, freeColumns, groupColumns, namesOf, newColumn, withColumn, without } from "../frame.js";
import { need } from "../skip.js";
import { call, reference, sortable } from "../terms.js";
import { NUMBERS } from "../values.js";

// Among them are SQL's own words, twins in case, and names that a compiler might choose for itself.
const NAMES = ["a", "b", "c", "e", "f", "g", "A", "i_x", "order", "value", "my col", 'q"t', "t1", "row_number", "k"];

export const references = (columns) => namesOf(columns).map(reference).join(", ");
export const propertyName = (name) => (reference(name) === name ? name : JSON.stringify(name));
export const entry = (name, code) => `${propertyName(name)}: ${code}`;

export const freshName = ({ dice }, ...frames) =>
  need(dice.shuffle(NAMES).find((name) => frames.every((frame) => !columnOf(frame, name))));

/** `$name: code` for each option that has a value. */
export const optionEntries = (options) =>
  Object.entries(options).flatMap(([name, code]) => (code === undefined ? [] : [`$${name}: ${code}`]));

export function verb(name, args, options = {}) {
  const entries = optionEntries(options);
  return `${name}(${[...args, entries.length && `{ ${entries.join(", ")} }`].filter(Boolean).join(", ")})`;
}

export const count = ({ dice, program }, value) => (dice.chance(0.3) ? program.bind(value) : String(value));

/** The columns that a verb works by: the frame's groups, or at times those of a `$by`. */
export function grouping(step, frame) {
  const { dice } = step;
  if (frame.groups.length || dice.chance(0.55)) return { columns: groupColumns(frame) };
  const columns = dice.some(exactOnly(frame.columns), 1, dice.pick([1, 1, 2]));
  need(columns.length);
  if (dice.chance(0.8)) return { columns, by: `[${references(columns)}]` };
  const term = rowScope(step, frame).anyExact();
  need(!columnOf(frame, "key"));
  const by = `[${references(columns.slice(1))}${columns.length > 1 ? ", " : ""}{ key: ${term.code} }]`;
  return { columns: [...columns.slice(1), newColumn("key", term)], by, isComputed: true };
}

/** Keys as `groupBy` takes them: columns, and computed ones, which join the frame. */
export function keysOf(step, frame, low) {
  const columns = step.dice.some(exactOnly(frame.columns), low, 2);
  const codes = namesOf(columns).map(reference);
  const keyName = () =>
    (step.dice.chance(0.3) && step.dice.shuffle(without(freeColumns(frame), columns))[0]?.name) ||
    freshName(step, frame);
  if (step.dice.chance(0.3)) {
    const [name, term] = [keyName(), rowScope(step, frame).anyExact()];
    columns.push(newColumn(name, term));
    codes.push(`{ ${entry(name, term.code)} }`);
    frame = withColumn(frame, columns.at(-1));
  }
  need(columns.length >= low);
  return { columns, codes, frame };
}

export function sortKey(s, term) {
  sortable(term);
  const descending = s.dice.chance(0.4);
  if (s.dice.chance(0.1)) {
    const code = `direction(${term.code}, ${s.program.bind(descending ? "desc" : "asc")})`;
    return { ...term, descending, code };
  }
  return { ...term, descending, code: descending ? call("desc", term) : term.code };
}

export const asTerms = (columns) => columns.map((column) => ({ ...column, code: reference(column.name) }));

/** A selector, and the columns that it picks. */
export function selection({ dice }, frame) {
  const { columns } = frame;
  const some = dice.some(columns, 1, 5);
  const letter = dice.pick(["i", "t", "d", "x"]);
  const [from, to] = [dice.between(0, columns.length - 1), dice.between(0, columns.length - 1)].sort((a, b) => a - b);
  const [code, picked] = dice.pick([
    ...Array(4).fill([`[${references(some)}]`, some]),
    [`-[${references(some)}]`, columns.filter((column) => !some.includes(column))],
    [`range(${references([columns[from], columns[to]])})`, columns.slice(from, to + 1)],
    [`startsWith("${letter}")`, columns.filter(({ name }) => name.startsWith(letter))],
    [`matches(/${letter}$/)`, columns.filter(({ name }) => name.endsWith(letter))],
    ["where(isNumeric)", columns.filter(({ type }) => NUMBERS.includes(type))],
    ["groupCols()", groupColumns(frame)],
    ["lastCol()", columns.slice(-1)],
    ["everything()", columns],
  ]);
  need(picked.length);
  return { code, columns: picked };
}

/** Columns of one type, none of them a group. */
export function alike({ dice }, frame) {
  const [first] = dice.shuffle(freeColumns(frame));
  const columns = freeColumns(frame).filter(({ type }) => type === need(first).type);
  need(columns.length);
  return dice.some(columns, 1, 3);
}
