// The verbs that take a text apart, or join several.
import { freeColumns, indices, isTotal, newColumn, take } from "../frame.js";
import { need } from "../skip.js";
import { freshName, references, verb } from "./arguments.js";

const DELIMITERS = ["a", " ", "'", "b", "ab"];

const textColumn = ({ dice }, frame) => need(dice.shuffle(freeColumns(frame)).find(({ type }) => type === "text"));

/** The frame with `added` where the leftmost of `removed` stood. */
function replaced(frame, removed, added) {
  const isRemoved = ({ name }) => removed.some((column) => column.name === name);
  const leftmost = frame.columns.find(isRemoved);
  const staying = (column) => (isRemoved(column) ? [] : [column]);
  return { ...frame, columns: frame.columns.flatMap((column) => (column === leftmost ? added : staying(column))) };
}

export function separateWider(step, frame) {
  const [column, delimiter] = [textColumn(step, frame), step.dice.pick(DELIMITERS)];
  const names = [column.name, freshName(step, frame)];
  const pairs = column.values.map((text) => {
    const [first = null, ...rest] = text?.split(delimiter) ?? [];
    return [first, rest.length ? rest.join(delimiter) : null];
  });
  const added = names.map((name, i) => newColumn(name, { type: "text", values: pairs.map((pair) => pair[i]) }));
  const code = verb("separateWider", [references([column]), JSON.stringify(names)], {
    delim: JSON.stringify(delimiter),
  });
  return [code, replaced(frame, [column], added)];
}

export function separateLonger(step, frame) {
  const [column, delimiter] = [textColumn(step, frame), step.dice.pick(DELIMITERS)];
  // Among rows that tie, it is left open whose pieces come first.
  need(!frame.order.length || isTotal(frame.order, [indices(frame.size)]));
  const pieces = column.values.flatMap((text, row) =>
    (text?.split(delimiter) ?? [null]).map((value, position) => ({ row, value, position })),
  );
  const longer = take(
    frame,
    pieces.map(({ row }) => row),
  );
  const position = { type: "integer", values: pieces.map((piece) => piece.position) };
  const added = newColumn(column.name, { type: "text", values: pieces.map(({ value }) => value) });
  return [
    verb("separateLonger", [references([column])], { delim: JSON.stringify(delimiter) }),
    { ...replaced(longer, [column], [added]), order: frame.order.length ? [...longer.order, position] : [] },
  ];
}

export function unite(step, frame) {
  const spellable = freeColumns(frame).filter(({ type }) =>
    ["text", "integer", "boolean", "date", "enum"].includes(type),
  );
  const columns = step.dice.some(spellable, 1, 3);
  need(columns.length);
  const [name, separator] = [freshName(step, frame), step.dice.pick(["", "-", ", "])];
  const values = indices(frame.size).map((row) =>
    columns.flatMap((column) => column.values[row] ?? []).join(separator),
  );
  return [
    verb("unite", [JSON.stringify(name), `[${references(columns)}]`], { sep: JSON.stringify(separator) }),
    replaced(frame, columns, [newColumn(name, { type: "text", values })]),
  ];
}
