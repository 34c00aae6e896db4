// `describe`: one summary of all the columns, which is then turned on its side.
import { fail } from "../../diagnostics/diagnostic.js";
import { apply, ascending, COUNT, integer, literal, real, text } from "../../plan/build.js";
import type { AggregateName, Column, Expr } from "../../plan/expr.js";
import { INTEGER, isNested, isNumeric, REAL } from "../../plan/types.js";
import { except, type Frame, groupColumns, requireDistinctNames } from "../frame.js";
import { type Grouping, RowScope } from "../scope.js";
import { selectColumns } from "../selectors.js";
import type { Step, Verb } from "../step.js";
import { Summary } from "../summary.js";
import { widen } from "../term.js";
import { constantsFrame, crossed, pickedBy } from "./pivots.js";

function figuresOf({ reduce }: Grouping, column: Column, size: Expr): Record<string, Expr> {
  const { type } = column;
  const ofNumbers = (fn: AggregateName, ...others: Expr[]): Expr =>
    isNumeric(type)
      ? reduce(fn, [widen(column, REAL), ...others], { type: REAL, nullable: true })
      : literal(null, REAL);
  const count = column.nullable ? reduce("count", [column], COUNT) : size;
  const isComparable = !isNested(type) && type.kind !== "json";
  return {
    column: text(column.name),
    type: text(type.kind === "enum" ? "enumOf" : type.kind),
    n: count,
    nulls: column.nullable ? apply("subtract", size, count) : integer(0),
    distinct: isComparable ? reduce("countDistinct", [column], COUNT) : literal(null, INTEGER),
    mean: ofNumbers("mean"),
    sd: ofNumbers("sd"),
    min: ofNumbers("min"),
    p25: ofNumbers("quantile", real(0.25)),
    median: ofNumbers("quantile", real(0.5)),
    p75: ofNumbers("quantile", real(0.75)),
    max: ofNumbers("max"),
  };
}

function describe(step: Step): Frame {
  const { context, frame, span } = step;
  const groups = groupColumns(frame);
  const columns = except(step.args.length ? selectColumns(step, step.args) : frame.columns, groups);
  if (!columns.length) fail(span, "This selects no column, apart from the groups.");
  const summary = new Summary(context, frame, groups, step.name);
  const grouping = summary.grouping(step);
  const size = grouping.reduce("countRows", [], COUNT);
  const figures = columns.map((column) => figuresOf(grouping, column, size));

  const positions = constantsFrame(
    "position",
    INTEGER,
    columns.map((_, i) => integer(i)),
  );
  const position = positions.columns[0]!;
  const relation = crossed(summary.finish([]).relation, positions.relation);
  const rows = new RowScope(context, { relation, columns: [], groups: [], order: [] });
  for (const name of Object.keys(figures[0]!)) {
    const values = figures.map((each) => each[name]!);
    rows.assign(name, pickedBy(position, values), span);
  }
  const all = [...groups, ...rows.columns];
  requireDistinctNames(all, span);
  return { ...rows.frame, columns: all, groups: frame.groups, order: [...groups, position].map(ascending) };
}

export const describeVerbs: readonly Verb[] = [
  {
    usage: "describe(...columns)",
    summary: "One row for each column: its type and counts, and for numbers the mean, the spread and the quartiles.",
    apply: describe,
  },
];
