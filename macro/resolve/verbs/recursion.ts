// `recurse`: a union whose second arm reads the rows of the round before.
import { fail, failSilently, type Span } from "../../diagnostics/diagnostic.js";
import { listOf } from "../../diagnostics/suggest.js";
import { apply, COUNT, freshCopy, integer, newColumn, nonNull, onlyIf, test, text } from "../../plan/build.js";
import { type Column, type Expr, hasWindow } from "../../plan/expr.js";
import { type Combine, Extender, type Relation, type Scan, type Shared, spineOf } from "../../plan/relation.js";
import { type ColumnType, commonType, describeType } from "../../plan/types.js";
import { constantOf } from "../expand.js";
import { except, findColumn, type Frame, namesOf } from "../frame.js";
import type { Step, Verb } from "../step.js";
import { widen } from "../term.js";
import { requireKeys } from "./window-options.js";

const DEFAULT_DEPTH = 1000;
const MAX_DEPTH = 1_000_000;
/** Each pass may find that a column needs a wider type, which the next then assumes. */
const MAX_PASSES = 6;

/** A sum of decimals gains a digit in each round, so only their scale can be kept. */
const withoutPrecision = (type: ColumnType): ColumnType =>
  type.kind === "decimal" ? { kind: "decimal", scale: type.scale } : type;

/** The rows of any round are neither stored nor given, and their text has no table's collation. */
const carried = ({ name, declaredAt }: Column, type: ColumnType, nullable: boolean): Column =>
  newColumn(name, { type: withoutPrecision(type), nullable }, { declaredAt, uncollated: true });

function maxDepthOf(step: Step): number {
  const syntax = step.options.get("$maxDepth");
  if (!syntax) return DEFAULT_DEPTH;
  if (step.flag("$distinct")) {
    fail(syntax.span, "`$distinct` ends every cycle, and counts no depth.", "Drop one of the two.");
  }
  const depth = constantOf(step.context, syntax, "`$maxDepth`");
  if (typeof depth === "number" && Number.isInteger(depth) && depth >= 0 && depth <= MAX_DEPTH) return depth;
  return fail(syntax.span, `\`$maxDepth\` must be a whole number from 0 to ${MAX_DEPTH.toLocaleString("en")}.`);
}

/** Engines run a round row by row, or refuse a step that needs all of its rows. */
function requireRowByRow(relation: Relation, round: Scan, span: Span): void {
  const { base, steps } = spineOf(relation);
  const isRowByRow = steps.every((step) => {
    if (step.kind === "extend") return !hasWindow(step.expr);
    if (step.kind === "join") return step.how === "inner" || step.how === "cross";
    return (step.kind === "filter" || step.kind === "match") && !step.guard.length;
  });
  if (base === round && isRowByRow) return;
  fail(
    span,
    "`recurse` takes only filters, select, rename, mutate and transmute without windows, and inner, semi and anti joins.",
    "Do the rest before or after it, or in the chain that it joins.",
  );
}

/** The columns that hold the values of both the round before and the one after it. */
function widenedFor(before: readonly Column[], after: readonly Column[], span: Span): Column[] {
  const [lost, gained] = [namesOf(except(before, after)), namesOf(except(after, before))];
  if (lost.length || gained.length) {
    const differences = [lost.length && `lose ${listOf(lost)}`, gained.length && `add ${listOf(gained)}`];
    const problem = `The steps of \`recurse\` must end with the columns that they began with, and these ${differences.filter(Boolean).join(" and ")}.`;
    fail(span, problem, "End them with select or transmute.");
  }
  return before.map((column) => {
    const { type, nullable } = findColumn(after, column.name)!;
    const [was, becomes] = [describeType(column.type), describeType(type)];
    const common =
      commonType(column.type, type) ??
      fail(
        span,
        `\`${column.name}\` is ${was} in the first rows and ${becomes} after a round.`,
        "Convert one with mutate.",
      );
    return carried(column, common, column.nullable || nullable);
  });
}

const shapeOf = ({ type, nullable }: Column): string =>
  `${describeType(type)} ${type.kind === "decimal" && type.scale} ${nullable}`;

interface Round {
  /** What the steps made of the round before. */
  readonly frame: Frame;
  readonly columns: readonly Column[];
  /** The number of the round before. */
  readonly depth: Column;
}

function resolveRound(step: Step, counted: boolean): Round {
  const { context, frame, args, span } = step;
  let columns = frame.columns.map((column) => carried(column, column.type, column.nullable));
  for (let pass = 1; ; pass++) {
    const depth = newColumn("round", COUNT, { bits: 20 });
    const fields = [...columns, ...(counted ? [depth] : [])].map((column) => ({ name: column.name, column }));
    const round: Scan = { kind: "scan", source: { kind: "round" }, fields, span };
    const next = context.grammar.steps(context, { relation: round, columns, groups: [], order: [] }, args);
    if (next.uncertain || next.incomplete) failSilently();
    requireRowByRow(next.relation, round, span);
    const widened = widenedFor(columns, next.columns, span);
    const growing = widened.find((column, i) => shapeOf(column) !== shapeOf(columns[i]!));
    if (!growing) return { frame: next, columns, depth };
    if (pass === MAX_PASSES) {
      fail(span, `The type of \`${growing.name}\` grows with every round.`, "Round it, or convert it with asReal.");
    }
    columns = widened;
  }
}

/** The frame's columns in the order and types of `wanted`, and then the number of the round. */
function armOf(frame: Frame, wanted: readonly Column[], depth: Expr | undefined): Shared {
  const rows = new Extender(frame.relation);
  const columns = wanted.map(({ name, type }) => rows.add(name, widen(findColumn(frame.columns, name)!, type)));
  if (depth) columns.push(rows.add("round", depth));
  return { relation: rows.relation, columns };
}

function recurse(step: Step): Frame {
  const { frame, span } = step;
  const isDistinct = step.flag("$distinct");
  const maxDepth = maxDepthOf(step);
  const round = resolveRound(step, !isDistinct);
  if (isDistinct) requireKeys(round.columns, "recurse", span);

  const problem = `recurse went past its $maxDepth of ${maxDepth}. Raise that, or end a cycle with $distinct.`;
  const isAllowed = test("assert", test("less", round.depth, integer(maxDepth)), text(problem));
  const nextDepth = nonNull(onlyIf(isAllowed, apply("add", round.depth, integer(1))));
  const columns = round.columns.map(freshCopy);
  const relation: Combine = {
    kind: "combine",
    operator: isDistinct ? "distinctRecursion" : "recursion",
    arms: [
      armOf(frame, columns, isDistinct ? undefined : integer(0)),
      armOf(round.frame, columns, isDistinct ? undefined : nextDepth),
    ],
    columns: isDistinct ? columns : [...columns, freshCopy(round.depth)],
  };
  return { relation, columns, groups: frame.groups, order: [] };
}

export const recursionVerbs: readonly Verb[] = [
  {
    usage: "recurse(step, ...others)",
    summary: "The rows so far, and what the steps make of them, round after round until one gives no row.",
    options: ["$maxDepth", "$distinct"],
    apply: recurse,
  },
];
