// What the last arguments of `inline` and `file` have in common.
import { fail } from "../diagnostics/diagnostic.js";
import { suggest } from "../diagnostics/suggest.js";
import { ascending, COUNT, newColumn } from "../plan/build.js";
import { INTEGER_BITS } from "../plan/magnitude.js";
import { type Scan, spineOf, stack } from "../plan/relation.js";
import type { Syntax } from "../read/syntax.js";
import type { Context } from "./context.js";
import { constantText, expand } from "./expand.js";
import { findColumn, type Frame } from "./frame.js";
import { splitOptions } from "./step.js";

export function sourceOptions(
  context: Context,
  given: Syntax | undefined,
  who: "file" | "inline",
  known: readonly string[],
): Map<string, Syntax> {
  const { args, options } = splitOptions(context, given ? [expand(context, given)] : [], who, known);
  const [stray] = args;
  if (!stray) return options;
  const key = stray.kind === "object" ? stray.entries[0]?.key : undefined;
  const example = who === "file" ? 'Write { $delimiter: ";" }.' : 'Write { $rowNumber: "line" }.';
  const hint = key?.kind === "literal" ? suggest(`$${key.value}`, known, "options") : example;
  return fail((key ?? stray).span, `The options of \`${who}\` are an object whose keys start with $.`, hint);
}

/** With `$rowNumber`, the frame has a first column of the rows' positions, and is ordered by it. */
export function numbered(context: Context, frame: Frame & { readonly scan: Scan }, option?: Syntax): Frame {
  if (!option) return frame;
  const name = constantText(context, option, "`$rowNumber`");
  if (!name) fail(option.span, "`$rowNumber` needs a name for its column.");
  if (findColumn(frame.columns, name)) fail(option.span, `There is already a column \`${name}\`.`);
  const column = newColumn(name, COUNT, { bits: INTEGER_BITS, declaredAt: option.span });
  const scan: Scan = { ...frame.scan, fields: [...frame.scan.fields, { name, column, isPosition: true }] };
  return {
    relation: stack(scan, spineOf(frame.relation).steps),
    columns: [column, ...frame.columns],
    groups: [],
    order: [ascending(column)],
  };
}
