// Writes a random chain, and works out its result in memory from the language's rules. Nothing in this folder imports
// the compiler.
import fc from "fast-check";
import { Dice } from "../dice.js";
import { seeds } from "../settings.js";
import { indices, newColumn } from "./frame.js";
import { Program } from "./program.js";
import { attempt, need } from "./skip.js";
import { randomTable } from "./tables.js";
import { references } from "./verbs/arguments.js";
import { fill, mutate, relocate, rename, renameWith, replaceNull, select } from "./verbs/columns.js";
import { count, groupBy, summarize, summarizeWithTotals, ungroup } from "./verbs/groups.js";
import { filteringJoin, indexedRollingJoin, join } from "./verbs/joins.js";
import { endInList, subquery, throughList, writtenList } from "./verbs/nesting.js";
import { separateLonger, separateWider, unite } from "./verbs/pieces.js";
import { expand, pivotLonger, pivotWider } from "./verbs/reshape.js";
import * as rows from "./verbs/rows.js";
import { bindCols, bindRows, setOperation } from "./verbs/sets.js";
import * as shapes from "./verbs/shapes.js";

function sequence(step, frame, verbs) {
  const codes = verbs.map((verb) => {
    const [code, next] = verb(step, frame);
    frame = next;
    return code;
  });
  return [codes.join(", "), frame];
}

/** The verb, with the sort keys that it adds marked as optional. */
const optionally = (verb) => (step, frame) => {
  const [code, changed] = verb(step, frame);
  const added = changed.order.length - frame.order.length;
  return [code, { ...changed, order: changed.order.map((key, i) => (i < added ? { ...key, isOptional: true } : key)) }];
};

function when(step, frame) {
  const choices = [rows.filter, rows.filter, rows.arrange, rows.arrangeFully, rows.head, filteringJoin, when];
  const verbs = step.dice.times(1, 2, () => optionally(step.dice.pick(choices)));
  const [code, changed] = sequence(step, frame, verbs);
  const holds = step.dice.chance(0.6);
  return [`when(${step.program.bind(holds)}, ${code})`, holds ? changed : frame];
}

function definedSteps(step, frame) {
  const [code, changed] = sequence(step, frame, [step.dice.pick(VERBS)]);
  return [`${step.program.declare("defined", `define(() => [${code}])`)}()`, changed];
}

const afterArrange = (verb) => (step, frame) => sequence(step, frame, [rows.arrangeFully, verb]);

const VERBS = [
  [8, mutate],
  [5, rows.filter, join, summarize],
  [4, groupBy, rows.arrange, afterArrange(mutate)],
  [3, select, rows.head, rows.distinct, count, when, setOperation, subquery, throughList],
  [2, rows.arrangeFully, rows.slice, rows.sliceExtreme, filteringJoin, ungroup, expand, summarizeWithTotals],
  [1, rename, renameWith, relocate, replaceNull, fill, rows.dropNull, rows.sliceSample],
  [2, indexedRollingJoin],
  [1, separateWider, separateLonger, unite],
  [1, ...Object.values(shapes)],
  [1, bindRows, bindCols, pivotLonger, pivotWider, definedSteps, writtenList],
  [
    1,
    ...[rows.head, rows.slice, rows.distinct, rows.filter, fill, summarize, summarizeWithTotals, bindCols].map(
      afterArrange,
    ),
  ],
].flatMap(([weight, ...verbs]) => verbs.flatMap((verb) => Array(weight).fill(verb)));

function wholeTable(dice, program) {
  const isInline = dice.chance(0.15);
  const [name, frame] = isInline
    ? [undefined, randomTable(dice, dice.between(0, 6))]
    : dice.pick(Object.entries(program.tables));
  const columns = Object.entries(frame.declared).map(([key, type]) => `${key}: ${type.replace(".primaryKey()", "")}`);
  if (isInline && dice.chance(0.3)) {
    const line = newColumn("line", { type: "integer", values: indices(frame.size).map((row) => row + 1) });
    const code = `inline(${program.bind(frame.rows)}, { ${columns.join(", ")} }, { $rowNumber: "line" })`;
    return [code, { ...frame, columns: [line, ...frame.columns], order: [line] }];
  }
  if (isInline) return [`inline(${program.bind(frame.rows)}, { ${columns.join(", ")} })`, frame];
  return [dice.chance(0.04) ? `sqlTable(\`SELECT * FROM ${name}\`, { ${columns.join(", ")} })` : name, frame];
}

/** Often just a few of its columns, so that steps build on one another's results. */
function table(dice, program) {
  const [code, frame] = wholeTable(dice, program);
  if (dice.chance(0.45)) return [code, frame];
  const columns = dice.some(frame.columns, 2, 4);
  return [`chain(${code}, select(${references(columns)}))`, { ...frame, columns }];
}

/** `[codes, frame]` for the source and those of the steps that fit. `level` counts the chains around this one. */
function chainOf(program, [source, frame], steps, level) {
  const codes = [source];
  for (const [i, { seed, depth }] of steps.entries()) {
    const dice = new Dice(seed);
    const soFar = [codes.length > 1 ? `chain(${codes.join(", ")})` : source, frame];
    const step = { dice, program, depth };
    step.source = () => otherSource(step, soFar, level);
    const verb = !level && i === steps.length - 1 && dice.chance(0.12) ? endInList : dice.pick(VERBS);
    const made = attempt(6, () => {
      const [code, next] = verb(step, frame);
      need(next.size <= 100 && next.columns.length <= 40 && code.length < 3000);
      // Most steps that leave no rows are written anew, as those that follow would have nothing to show.
      need(next.size || !frame.size || dice.chance(0.15));
      return [code, next];
    });
    if (made) [codes[codes.length], frame] = made;
  }
  return [codes, frame];
}

/** A table, the chain so far, or an earlier source; perhaps with more steps, and perhaps as a constant. */
function otherSource({ dice, program, depth }, soFar, level) {
  if (program.sources.length && dice.chance(0.2)) return dice.pick(program.sources);
  const start = dice.chance(0.3) ? soFar : table(dice, program);
  const steps = dice.times(0, level > 1 ? 0 : 3, () => ({ seed: dice.between(0, 1e9), depth: Math.min(depth, 1) }));
  const [codes, frame] = chainOf(program, start, steps, level + 1);
  const code = `chain(${codes.join(", ")})`;
  if (dice.chance(0.6)) return [codes.length > 1 ? code : codes[0], frame];
  program.sources.push([program.declare("source", code), frame]);
  return program.sources.at(-1);
}

/** What a pipeline is written from. It shrinks to fewer steps, and to shallower expressions. */
export const recipes = fc.record({
  source: seeds,
  steps: fc.array(fc.record({ seed: seeds, depth: fc.nat(2) }), { minLength: 1, maxLength: 8, size: "max" }),
});

/** `{ chain, setup, params }` as a lab takes them, and the frame that the chain must give. */
export function pipelineOf({ source, steps }, tables) {
  const program = new Program(tables);
  const [codes, frame] = chainOf(program, table(new Dice(source), program), steps, 0);
  const chain = `chain(${codes.join(",\n  ")})`;
  return { chain, ...program.around(chain), frame };
}
