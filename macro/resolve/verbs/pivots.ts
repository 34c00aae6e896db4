import { fail } from "../../diagnostics/diagnostic.js";
import {
  anyNullable,
  type Branch,
  cases,
  coalesce,
  COUNT,
  integer,
  isNotNull,
  literal,
  newColumn,
  or,
  switchOn,
  test,
  text,
  TRUE,
} from "../../plan/build.js";
import type { Column, Expr, Literal } from "../../plan/expr.js";
import type { Relation } from "../../plan/relation.js";
import { type ColumnType, describeType } from "../../plan/types.js";
import { columnName, type Syntax } from "../../read/syntax.js";
import { comparable } from "../compare.js";
import { applied, constantOf } from "../expand.js";
import { resolveTerm } from "../expression.js";
import { except, type Frame, namesOf, requireDistinctNames } from "../frame.js";
import { extreme } from "../functions/aggregates.js";
import { anyOf } from "../functions/logic.js";
import { keyTerm } from "../literals.js";
import { PlainScope, RowScope } from "../scope.js";
import { selectColumns, selectOne } from "../selectors.js";
import type { Step, Verb } from "../step.js";
import { Summary } from "../summary.js";
import { closed, settle, type Term, unify, widen } from "../term.js";
import { warnOfMergedRows } from "../unreadable.js";
import { keeping } from "./filter.js";
import { stackingOf } from "./stacked-names.js";
import { requireKeys } from "./window-options.js";

/** A table of one column that holds these values. */
export function constantsFrame(name: string, type: ColumnType, values: readonly Literal[]): Frame {
  const column = newColumn(name, { type, nullable: false }, { uncollated: true });
  return {
    relation: { kind: "scan", source: { kind: "constants", values }, fields: [{ name, column }] },
    columns: [column],
    groups: [],
    order: [],
  };
}

export const crossed = (left: Relation, right: Relation): Relation => ({
  kind: "join",
  how: "cross",
  input: left,
  right,
  condition: TRUE,
});

const keptGroups = ({ groups }: Frame, columns: readonly Column[]): string[] =>
  groups.filter((name) => namesOf(columns).includes(name));

/** The value whose key `subject` is. The keys are by default the positions, from 0. */
export function pickedBy(subject: Column, values: readonly Expr[], keys = values.map((_, i) => integer(i))): Expr {
  const branches = values.map((value, i): Branch => [keys[i]!, value]);
  const { type } = values[0]!;
  const present = branches.filter(([, value]) => value.kind !== "literal" || value.value !== null);
  return present.length ? { ...switchOn(subject, present), type, nullable: anyNullable(values) } : literal(null, type);
}

function stackedType({ args, span }: Step, columns: readonly Column[]): ColumnType {
  return unify(
    columns.map((column) => closed(column, span)),
    (a, b) =>
      fail(
        args[0]!.span,
        `The columns to stack must share a type, and these are ${describeType(a)} and ${describeType(b)}.`,
        "Convert them first, with mutate and across.",
      ),
  )!;
}

/** Each row meets each name, and picks that column's value: one scan, however many columns there are. */
function pivotLonger(step: Step): Frame {
  const { frame, span } = step;
  const chosen = selectColumns(step, step.args);
  if (!chosen.length) fail(span, "This selects no column.");
  const { names, values, size } = stackingOf(step, chosen);
  // Names that tell the rows apart need no column of positions beside them.
  const own = names.find(({ texts }) => new Set(texts).size === size);
  const keys = own?.texts.map(text) ?? Array.from({ length: size }, (_, i) => integer(i));
  const constants = constantsFrame(own?.name ?? "position", keys[0]!.type, keys);
  const key = constants.columns[0]!;
  const relation = crossed(frame.relation, constants.relation);
  const rows = new RowScope(step.context, { relation, columns: [], groups: [], order: [] });
  const nameColumns = names.map((each) =>
    each === own ? key : rows.assign(each.name, pickedBy(key, each.texts.map(text), keys), span),
  );
  const valueColumns = [...values].map(([name, cells]) => {
    const type = stackedType(
      step,
      cells.filter((cell) => cell !== undefined),
    );
    const exprs = cells.map((cell) => (cell ? widen(cell, type) : literal(null, type)));
    return rows.assign(name, { ...pickedBy(key, exprs, keys), type }, span);
  });
  const kept = except(frame.columns, chosen);
  rows.frame = { ...rows.frame, columns: [...kept, ...nameColumns, ...valueColumns], groups: keptGroups(frame, kept) };
  requireDistinctNames(rows.columns, span);
  const drops = step.flag("$dropNull") && valueColumns.every(({ nullable }) => nullable);
  return drops ? keeping(rows, or(valueColumns.map(isNotNull))) : rows.frame;
}

/** The cell of the rows that `summary.only` picks, or `fill` if there are none. */
function cellOf(step: Step, summary: Summary, values: Column, fill?: Term): Expr {
  const fn = step.options.get("$fn");
  const argument = columnName(values.name, step.args[1]!);
  const grouping = summary.grouping(step);
  const call = fn && applied(fn, fn.kind === "name" && fn.name === "n" ? [] : [argument]);
  const joined = call
    ? settle(resolveTerm(summary, call))
    : extreme("max")(grouping, closed(values, argument.span), step.name);
  // A plain aggregate is null for no rows by itself, and if it is never null otherwise, that is the whole test.
  const isPlain = joined.kind === "column" && summary.isNullOverNothing(joined);
  if (isPlain && !fill) return { ...joined, nullable: true };
  const exists = (): Expr => test("greater", grouping.reduce("countRows", [], COUNT), integer(0));
  if (!fill) return cases([[exists(), joined]]);
  return settle(
    anyOf([closed(joined, argument.span), fill], { span: fill.span, name: "$fill" }, ([value, fallback]) =>
      isPlain && !value!.nullable
        ? coalesce({ ...value!, nullable: true }, fallback!)
        : cases([[exists(), value!]], fallback),
    ),
  );
}

function pivotWider(step: Step): Frame {
  const { context, frame, span, options } = step;
  const [namesSyntax, valuesSyntax] = step.args as [Syntax, Syntax];
  const source = selectOne(step, namesSyntax, "The source of the names");
  const valueColumns = selectColumns(step, [valuesSyntax]);
  if (!valueColumns.length) fail(valuesSyntax.span, "This selects no column.");
  const listed =
    options.get("$names") ??
    fail(
      span,
      "`pivotWider` needs `$names`, as the row type is fixed in the build.",
      'List the new columns: { $names: ["a", "b"] }.',
    );
  const names = constantOf(context, listed, "`$names`");
  if (!Array.isArray(names) || !names.length || names.some((name) => typeof name === "object")) {
    fail(listed.span, "`$names` must list the values that become columns.");
  }
  const ids = except(frame.columns, [source, ...valueColumns]);
  requireKeys(ids, step.name, span);
  const given = options.get("$fill");
  const fill = given && resolveTerm(new PlainScope(context, { ...frame, columns: [] }, "$fill", ""), given);
  warnOfMergedRows(step, { ...frame, columns: ids });
  const summary = new Summary(context, frame, ids, step.name);
  const prefix = step.text("$prefix") ?? "";
  const cells = valueColumns.flatMap((values) =>
    (names as Literal["value"][]).map((name, i) => {
      const place = (listed.kind === "array" && listed.items[i]?.span) || listed.span;
      summary.only = test(
        "equal",
        ...comparable([closed(source, namesSyntax.span), keyTerm(String(name), source.type, place)], place, step.name),
      );
      return {
        name: `${valueColumns.length > 1 ? `${values.name}_` : ""}${prefix}${String(name)}`,
        expr: cellOf(step, summary, values, fill),
        place,
      };
    }),
  );
  summary.only = undefined;
  const size = summary.grouping(step).reduce("countRows", [], COUNT);
  requireDistinctNames([...ids, ...cells.map(({ name }) => ({ ...source, name }))], listed.span);
  for (const { name, expr, place } of cells) summary.add(name, expr, place);
  const rows = new RowScope(context, summary.finish(keptGroups(frame, ids)));
  // With nothing to group by, SQL makes one row even of none.
  if (!ids.length) rows.keep(test("greater", size, integer(0)));
  return rows.frame;
}

export const pivotVerbs: readonly Verb[] = [
  {
    usage: "pivotLonger(columns, ...others)",
    summary: "Stacks columns into one of names and one of values.",
    options: ["$namesTo", "$namesSep", "$namesPattern", "$namesPrefix", "$valuesTo", "$dropNull"],
    apply: pivotLonger,
  },
  {
    usage: "pivotWider(namesFrom, valuesFrom)",
    summary: "Makes a column for each of $names. The other columns identify a row.",
    options: ["$names", "$fill", "$fn", "$prefix"],
    apply: pivotWider,
  },
];
