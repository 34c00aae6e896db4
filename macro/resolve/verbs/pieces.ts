// Verbs that take a text apart, or join several.
import { fail, failSilently } from "../../diagnostics/diagnostic.js";
import { call, cases, coalesce, integer, onlyIf, test, text } from "../../plan/build.js";
import type { Column, Expr } from "../../plan/expr.js";
import { TEXT } from "../../plan/types.js";
import type { Syntax } from "../../read/syntax.js";
import { constantOf, constantText } from "../expand.js";
import { expectText } from "../expect.js";
import { type Frame, namesOf, requireDistinctNames } from "../frame.js";
import { asText } from "../functions/casts.js";
import { splitAt } from "../functions/splitting.js";
import { concat, lengthOf, plus, positionOf } from "../functions/text.js";
import { literalTerm } from "../literals.js";
import { RowScope } from "../scope.js";
import { selectColumns, selectOne } from "../selectors.js";
import type { Step, Verb } from "../step.js";
import { closed } from "../term.js";
import { unnested } from "./nesting.js";

const lengthInBuild = (value: string): number => [...value].length;
const from = (x: Expr, start: Expr): Expr => call("substring", [x, start], TEXT);

/** The text of an option, as a database can store it. */
function textOption(step: Step, name: string): string | undefined {
  const value = step.text(name);
  if (value !== undefined) literalTerm(value, step.options.get(name)!.span);
  return value;
}

function delimiterOf(step: Step): string {
  const given = step.options.get("$delim");
  if (given?.kind === "regex") {
    fail(given.span, "`$delim` is plain text.", "For a pattern, make a list with x.split(/pattern/).");
  }
  const delimiter = textOption(step, "$delim");
  if (delimiter) return delimiter;
  const span = given?.span ?? step.span;
  return fail(span, `\`${step.name}\` needs the text that stands between the pieces.`, 'Write { $delim: ", " }.');
}

function textColumn(step: Step, syntax: Syntax): { column: Column; value: Expr } {
  const column = selectOne(step, syntax, step.name);
  if (step.context.poisoned.has(column.id)) failSilently();
  return { column, value: expectText(closed(column, syntax.span), step.name) };
}

/** The frame of `rows`, with `added` where the leftmost of `removed` stood. Groups by those go with them. */
function inPlaceOf(step: Step, rows: RowScope, removed: readonly Column[], added: readonly Column[]): Frame {
  const gone = namesOf(removed);
  const leftmost = step.columns.find(({ name }) => gone.includes(name));
  const columns = step.columns.flatMap((column) => {
    if (column === leftmost) return added;
    return gone.includes(column.name) ? [] : [column];
  });
  requireDistinctNames(columns, step.span);
  const groups = step.frame.groups.filter((name) => namesOf(columns).includes(name));
  return { ...rows.frame, columns, groups };
}

/** What stands before the first delimiter, and what after it. With no delimiter, those are all of `x` and null. */
function cutAt(x: Expr, delimiter: string): [before: Expr, after: Expr] {
  const position = positionOf(x, text(delimiter));
  const isFound = test("greater", position, integer(0));
  const length = cases([[isFound, plus(position, integer(1), -1)]], lengthOf(x));
  const after = from(x, plus(position, integer(lengthInBuild(delimiter))));
  return [call("substring", [x, integer(1), length], TEXT), onlyIf(isFound, after)];
}

function separateWider(step: Step): Frame {
  const [source, given] = step.args as [Syntax, Syntax];
  const { column, value } = textColumn(step, source);
  const names = constantOf(step.context, given, "The list of names");
  if (!Array.isArray(names) || !names.length || names.some((name) => typeof name !== "string")) {
    fail(given.span, "`separateWider` needs the names of the new columns.", 'Write them as ["a", "b"].');
  }
  const delimiter = delimiterOf(step);
  const rows = new RowScope(step.context, step.frame);
  let rest = value;
  const pieces = (names as string[]).map((name, i) => {
    if (i === names.length - 1) return rows.assign(name, rest, given.span);
    const [piece, after] = cutAt(rest, delimiter);
    rest = rows.hide("rest", after);
    return rows.assign(name, piece, given.span);
  });
  return inPlaceOf(step, rows, [column], pieces);
}

function separateLonger(step: Step): Frame {
  const { column, value } = textColumn(step, step.args[0]!);
  const rows = new RowScope(step.context, step.frame);
  // Any text has at least one piece, so only null needs its row kept.
  const { item } = unnested(rows, splitAt(value, text(delimiterOf(step))), value.nullable);
  return inPlaceOf(step, rows, [column], [{ ...item, name: column.name, declaredAt: column.declaredAt }]);
}

function unite(step: Step): Frame {
  const [given, selector] = step.args as [Syntax, Syntax];
  const name = constantText(step.context, given, "The new column's name");
  const columns = selectColumns(step, [selector]);
  if (!columns.length) fail(selector.span, "This selects no column to join.");
  const separator = textOption(step, "$sep") ?? "_";
  const texts = columns.map((column) => asText(closed(column, { ...selector.span, label: column.name }), step.name));
  const prefixed = (x: Expr): Expr => coalesce(concat([text(separator), x]), text(""));
  const [first, ...others] = texts as [Expr, ...Expr[]];
  const joined = first.nullable
    ? from(concat(texts.map(prefixed)), integer(lengthInBuild(separator) + 1))
    : concat([first, ...others.map(prefixed)]);
  const rows = new RowScope(step.context, step.frame);
  return inPlaceOf(step, rows, columns, [rows.assign(name, joined, given.span)]);
}

export const pieceVerbs: readonly Verb[] = [
  {
    usage: "separateWider(column, names)",
    summary:
      "Puts a column for each piece of a text in its place. Missing pieces are null, and the last takes the rest.",
    options: ["$delim"],
    apply: separateWider,
  },
  {
    usage: "separateLonger(column)",
    summary: "One row for each piece of a text. Null stays one row.",
    options: ["$delim"],
    apply: separateLonger,
  },
  {
    usage: "unite(name, columns)",
    summary: "Joins the values that are not null into one text, in the place of the leftmost column.",
    options: ["$sep"],
    apply: unite,
  },
];
