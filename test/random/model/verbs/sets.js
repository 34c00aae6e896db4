// Verbs that put two inputs above or beside each other.
import { rowScope } from "../functions/index.js";
import { columnOf, indices, isTotal, namesOf, newColumn, partition, pickRows, take, without } from "../frame.js";
import { need } from "../skip.js";
import { unified } from "../terms.js";
import { entry, freshName, verb } from "./arguments.js";
import { suffixed } from "./joins.js";
import { arrangeFully } from "./rows.js";

function stacked(top, bottom) {
  const columns = [...top.columns, ...without(bottom.columns, top.columns)].map((column) => {
    const part = (frame) => columnOf(frame, column.name) ?? pickRows(column, Array(frame.size).fill(null));
    const [a, b] = unified([part(top), part(bottom)]);
    return newColumn(column.name, {
      type: a.type,
      inexact: a.inexact || b.inexact,
      values: [...a.values, ...b.values],
    });
  });
  return { size: top.size + bottom.size, columns, groups: top.groups, order: [] };
}

/** Another input with the frame's columns, in another order. */
function sameShape(step, frame) {
  const [source, other] = step.source();
  const s = rowScope({ ...step, depth: Math.min(step.depth, 1) }, other);
  const columns = [];
  const entries = step.dice.shuffle(frame.columns).map(({ name, type }) => {
    const twin = columnOf(other, name);
    // Later entries would see the earlier ones.
    const visible = s.with({ columns: without(other.columns, columns) });
    const term =
      twin?.type === type && s.dice.chance(0.8) ? s.with({ columns: [twin] }).column(type) : visible.upTo(type);
    columns.push(newColumn(name, term));
    return entry(name, term.code);
  });
  return [`chain(${source}, ungroup(), transmute({ ${entries.join(", ")} }))`, { ...other, columns }];
}

export function setOperation(step, top) {
  const [source, bottom] = sameShape(step, top);
  const name = step.dice.pick(["union", "unionAll", "intersect", "setdiff", "symdiff"]);
  const both = stacked(top, bottom);
  if (name === "unionAll") return [`unionAll(${source})`, both];
  const keeps = {
    union: () => true,
    intersect: (rows) => rows[0] < top.size && rows.at(-1) >= top.size,
    setdiff: (rows) => rows.at(-1) < top.size,
    symdiff: (rows) => rows.at(-1) < top.size || rows[0] >= top.size,
  };
  const kept = partition(both.columns, indices(both.size)).filter(keeps[name]);
  return [
    `${name}(${source})`,
    take(
      both,
      kept.map(([row]) => row),
    ),
  ];
}

export function bindRows(step, top) {
  const [source, bottom] = step.source();
  const both = stacked(top, bottom);
  const id = step.dice.chance(0.4) ? freshName(step, both) : undefined;
  const values = indices(both.size).map((row) => (row < top.size ? 1 : 2));
  const columns = [...(id ? [newColumn(id, { type: "integer", values })] : []), ...both.columns];
  return [verb("bindRows", [source], { id: JSON.stringify(id) }), { ...both, columns }];
}

export function bindCols(step, left) {
  const [source, other] = step.source();
  const [arranged, sorted] = arrangeFully(step, other);
  need([left, sorted].every((frame) => isTotal(frame.order, [indices(frame.size)])));
  const size = Math.min(left.size, sorted.size);
  const [a, b] = [left, sorted].map((frame) => take(frame, indices(size)));
  const names = suffixed(namesOf(a.columns), namesOf(b.columns));
  const columns = [
    ...a.columns.map((column, i) => ({ ...column, name: names[0][i] })),
    ...b.columns.map((column, i) => newColumn(names[1][i], column)),
  ];
  const groups = a.groups.map((name) => names[0][namesOf(a.columns).indexOf(name)]);
  const code = `bindCols(chain(${source}, ${arranged}, head(${size})))`;
  return [size < left.size ? `head(${size}), ${code}` : code, { ...a, columns, groups }];
}
