import { groupColumns, indices, isTotal, partition } from "../frame.js";
import { need } from "../skip.js";
import { Scope, sortable } from "../terms.js";
import { summary } from "./aggregates.js";
import { cut } from "./categories.js";
import { DATE_MAKERS } from "./dates.js";
import { CHOICES, CONDITIONS, factor } from "./logic.js";
import { NUMBER_MAKERS } from "./numbers.js";
import { TEXT_MAKERS } from "./text.js";
import { windowFunction } from "./windows.js";

const FAMILIES = [NUMBER_MAKERS, TEXT_MAKERS, DATE_MAKERS, { boolean: CONDITIONS, enum: [factor, cut] }];

/** An expression named by `define`, with another one as its argument. */
function defined(s, type) {
  const argument = sortable(s.any());
  const parameter = { ...argument, name: `arg${s.depth}`, code: `arg${s.depth}` };
  const body = s
    .with({ columns: [parameter], inner: undefined, inSummary: s.inSummary || Boolean(s.inner) })
    .term(type);
  need(body.code.includes(parameter.code) && body.code !== parameter.code);
  const name = s.program.declare("defined", `define((${parameter.code}) => ${body.code})`);
  return { ...body, origin: undefined, code: `${name}(${argument.code})` };
}

function compound(s, type) {
  const { dice } = s;
  if (s.window && dice.chance(s.window.appetite)) return windowFunction(s, type);
  if (dice.chance(0.04)) return defined(s, type);
  const own = FAMILIES.flatMap((family) => family[type] ?? []);
  return dice.pick(own.length && dice.chance(0.75) ? own : CHOICES)(s, type);
}

/** The scope of a frame's rows, without windows. `step` is `{ dice, program, depth }`. */
export const rowScope = (step, { size, columns }) =>
  new Scope({ ...step, size, columns, makers: { compound, summary } });

/** The same with windows, over the groups that `by` makes. `appetite` is how likely an expression is to be one. */
export function windowScope(step, frame, by = groupColumns(frame), appetite = 0.4) {
  const groups = by.length ? partition(by, indices(frame.size)) : [indices(frame.size)];
  return rowScope(step, frame).with({
    window: { keys: by, groups, isOrdered: isTotal(frame.order, groups), appetite },
  });
}
