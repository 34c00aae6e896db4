// Verbs that make, choose or rename columns.
import { rowScope, windowScope } from "../functions/index.js";
import { byKeys, columnOf, freeColumns, groupColumns, namesOf, newColumn, withColumn, without } from "../frame.js";
import { isTotal } from "../frame.js";
import { need } from "../skip.js";
import { lenient, list, reference } from "../terms.js";
import { alike, entry, freshName, grouping, optionEntries, references, selection, verb } from "./arguments.js";
import { tieBreakers } from "./rows.js";

const FRAMES = [
  [-1, 0],
  [-2, 1],
  [0, 0],
  [0, 2],
  [-Infinity, 0],
  [-Infinity, -1],
  [-3, -2],
  [1, 2],
  [0, Infinity],
];

/** One expression over several columns: the same dice write the same code for each. */
export function across(s, frame, scopeOf) {
  const columns = alike(s, frame);
  const [Dice, seed] = [s.dice.constructor, s.dice.between(0, 1e9)];
  const inputs = (column) => [{ ...column, name: "each", code: "each" }];
  const terms = columns.map((column) => scopeOf(inputs(column), new Dice(seed)).any());
  const isSameCode = ({ code }) => code === terms[0].code;
  need(terms.every(isSameCode));
  const suffix = s.dice.pick(["", "_2"]);
  const code = `...${verb("across", [`[${references(columns)}]`, `(each) => ${terms[0].code}`], { names: suffix ? `"{col}${suffix}"` : undefined })}`;
  return { code, columns: terms.map((term, i) => newColumn(columns[i].name + suffix, term)) };
}

function windowOptions(step, frame) {
  const { columns, by } = grouping(step, frame);
  let { window } = windowScope(step, frame, columns);
  const keys = step.dice.chance(0.25) && tieBreakers(step, frame);
  if (keys) {
    const groups = window.groups.map((rows) => rows.toSorted(byKeys(keys)));
    window = { ...window, groups, isOrdered: need(isTotal(keys, groups)) };
  }
  if (window.isOrdered && step.dice.chance(0.3)) window.frame = step.dice.pick(FRAMES);
  const options = { by, order: keys ? `[${list(keys)}]` : undefined, frame: window.frame && `[${window.frame}]` };
  return { window, groups: columns, options };
}

export function mutate(step, input) {
  const { dice } = step;
  const { window, groups, options } = windowOptions(step, input);
  let frame = input;
  const made = [];
  // Whether `$order` then means the old column or the new is left open.
  const isOrderedBy = ({ name }) => options.order?.includes(reference(name));
  const entries = dice.times(1, 3, () => {
    const s = rowScope({ ...step, depth: step.depth + 1 }, frame).with({ window });
    const open = { ...frame, groups: namesOf(groups) };
    const one = () => {
      const name = (dice.chance(0.3) && dice.shuffle(freeColumns(open))[0]?.name) || freshName(step, frame);
      const term = s.any();
      return { code: entry(name, term.code), columns: [newColumn(name, term)] };
    };
    const { code, columns } = dice.chance(0.12) ? across(s, open, (columns, dice) => s.with({ columns, dice })) : one();
    need(without(columns, groups).length === columns.length && !columns.some(isOrderedBy));
    made.push(...columns);
    frame = columns.reduce(withColumn, frame);
    return code;
  });
  const written = (name, more) => `${name}({ ${[...entries, ...optionEntries({ ...options, ...more })].join(", ")} })`;
  if (!options.by && dice.chance(0.2)) {
    const columns = [...new Set(namesOf(made))].map((name) => columnOf(frame, name));
    return [written("transmute"), { ...frame, columns: [...groupColumns(frame), ...columns] }];
  }
  if (dice.chance(0.06)) {
    const columns = without(frame.columns, without(frame.columns, [...groups, ...made]));
    return [written("mutate", { keep: '"none"' }), { ...frame, columns }];
  }
  if (dice.chance(0.9)) return [written("mutate"), frame];
  const added = without(frame.columns, input.columns);
  const [place, side] = [dice.between(0, input.columns.length - 1), dice.pick(["before", "after"])];
  const columns = without(frame.columns, added).toSpliced(place + Number(side === "after"), 0, ...added);
  return [written("mutate", { [side]: reference(input.columns[place].name) }), { ...frame, columns }];
}

export function select(step, frame) {
  const { code, columns } = selection(step, frame);
  return [`select(${code})`, { ...frame, columns: [...without(groupColumns(frame), columns), ...columns] }];
}

export const renamed = (frame, nameOf) => ({
  ...frame,
  columns: frame.columns.map((column) => ({ ...column, name: nameOf(column.name) })),
  groups: frame.groups.map(nameOf),
});

export function rename(step, frame) {
  const [a, b] = namesOf(step.dice.shuffle(frame.columns));
  const pairs =
    b && step.dice.chance(0.3)
      ? [
          [a, b],
          [b, a],
        ]
      : [[a, freshName(step, frame)]];
  const code = `rename({ ${pairs.map(([old, name]) => entry(name, reference(old))).join(", ")} })`;
  return [code, renamed(frame, (name) => new Map(pairs).get(name) ?? name)];
}

export function renameWith(step, frame) {
  const { code, columns } = selection(step, frame);
  need(columns.every(({ name }) => !columnOf(frame, `x_${name}`)));
  return [
    `renameWith(${code}, ${step.dice.pick(['"x_{col}"', "(name) => `x_${name}`"])})`,
    renamed(frame, (name) => (namesOf(columns).includes(name) ? `x_${name}` : name)),
  ];
}

export function relocate(step, frame) {
  const { code, columns } = selection(step, frame);
  const rest = without(frame.columns, columns);
  const [anchor] = step.dice.some(rest, 0, 1);
  const side = step.dice.pick(["before", "after"]);
  const place = anchor ? rest.indexOf(anchor) + Number(side === "after") : 0;
  const written = verb("relocate", [code], { [side]: anchor && reference(anchor.name) });
  return [written, { ...frame, columns: rest.toSpliced(place, 0, ...columns) }];
}

export function replaceNull(step, frame) {
  const s = rowScope(step, frame);
  const column = need(s.dice.shuffle(freeColumns(frame))[0]);
  const value = column.type === "integer" ? s.literal("integer", 7) : s.given(column.type);
  const term = lenient("", column.type, [column, value], (a, b) => a ?? b);
  return [`replaceNull({ ${entry(column.name, value.code)} })`, withColumn(frame, newColumn(column.name, term))];
}

export function fill(step, frame) {
  const { groups, isOrdered } = windowScope(step, frame).window;
  const columns = step.dice.some(freeColumns(frame), 1, 2);
  need(isOrdered && columns.length);
  const direction = step.dice.pick([undefined, "down", "up", "downup", "updown"]);
  const filled = columns.map((column) => {
    const values = [...column.values];
    for (const way of (direction ?? "down").match(/down|up/g)) {
      for (const group of groups) {
        (way === "up" ? group.toReversed() : group).forEach(
          (row, i, rows) => (values[row] ??= i ? values[rows[i - 1]] : null),
        );
      }
    }
    return newColumn(column.name, { ...column, values });
  });
  return [
    verb("fill", [references(columns)], { direction: JSON.stringify(direction) }),
    filled.reduce(withColumn, frame),
  ];
}
