// Resolves what a layer maps: its own aesthetics, those that it inherits, and the facets.
import type { Json } from "../../runtime/contract/figure.js";
import { excerpt, fail, failSilently, textOf } from "../diagnostics/diagnostic.js";
import { orderable } from "../plan/build.js";
import { type Column, columnsIn, type Expr } from "../plan/expr.js";
import { isNumeric, REAL, TEXT } from "../plan/types.js";
import { type Call, calledName, isCallOf, mapParts, type Syntax } from "../read/syntax.js";
import type { Context } from "../resolve/context.js";
import { applied, asName } from "../resolve/expand.js";
import { requireComparable, wrongType } from "../resolve/expect.js";
import { expandIn, resolveTerm } from "../resolve/expression.js";
import { findColumn, type Frame } from "../resolve/frame.js";
import { mean } from "../resolve/functions/aggregates.js";
import { hasSpelling } from "../resolve/functions/casts.js";
import { alternativesOf } from "../resolve/functions/choices.js";
import { RowScope } from "../resolve/scope.js";
import { checkArguments, type Signature } from "../resolve/signature.js";
import { closed, settle, type Term, widen } from "../resolve/term.js";
import { isContinuous } from "./aesthetics.js";
import type { Given, PartArguments } from "./arguments.js";

/** A mapped expression whose type may still depend on its scale, as "2008-01-01" does on an axis of dates. */
export interface Pending {
  readonly term: Term;
  readonly owner: PartArguments;
  readonly title: Json;
  readonly name?: string;
  readonly isSetting?: boolean;
  /** What `reorder` sorts its levels by. */
  readonly order?: Expr;
}

/** As in ggplot2, an aggregate in a mapping runs over all rows, whatever the chain's groups. */
export const scopeOver = (context: Context, frame: Frame): RowScope => new RowScope(context, frame, { partition: [] });

/** The source text of an expression, with what a definition was given in the place of its parameters. */
function spelling(syntax: Syntax): string {
  const passed: Syntax[] = [];
  const visit = (part: Syntax): Syntax => (part.passed ? (passed.push(part), part) : mapParts(part, visit));
  mapParts(syntax, visit);
  const { file } = syntax.span;
  const places = passed.flatMap((part) => {
    const place = part.span.related?.at(-1)?.span;
    return place?.file === file && place.start >= syntax.span.start && place.end <= syntax.span.end
      ? [{ place, part }]
      : [];
  });
  let [text, at] = ["", syntax.span.start];
  for (const { place, part } of places.sort((a, b) => a.place.start - b.place.start)) {
    if (place.start < at) continue;
    text += file.text.slice(at, place.start) + textOf(part.span);
    at = place.end;
  }
  return (text + file.text.slice(at, syntax.span.end)).replace(/\s+/g, " ");
}

function titleOf(rows: RowScope, given: Syntax): Json {
  const syntax = expandIn(rows, given);
  const name = asName(rows.context, syntax);
  if (name) return name.name;
  if (!isCallOf(syntax, "factor", "asText", "reorder", "oneOf")) return spelling(given);
  if (calledName(syntax) !== "oneOf") return titleOf(rows, syntax.args[0]!);
  const { slot, keys } = alternativesOf(rows.context, syntax.args[0]!, syntax.args[1]!);
  return { $slot: slot, options: keys };
}

export const REORDER: Signature = {
  usage: "reorder(x, by, fn?)",
  summary: "Categories in the order of a summary of `by`: its mean, unless a function such as median is given.",
};

/** `panels` are the facets within which the levels have orders of their own. */
function reordered(rows: RowScope, name: string, call: Call, panels: readonly Expr[]): Pick<Pending, "term" | "order"> {
  checkArguments(REORDER, "reorder", call.args, call.span);
  const [x, by, fn] = call.args as [Syntax, Syntax, Syntax?];
  const levels = resolveTerm(rows, x);
  if (!levels.type || isContinuous(levels.type)) wrongType(levels, "reorder", "categories", "Convert it with asText.");
  const key = rows.hide(name, settle(levels));
  const partition = [key, ...panels.map((panel) => rows.hide("panel", panel))];
  const order = fn ? summaryOf(rows, partition, by, fn) : meanOf(rows, partition, resolveTerm(rows, by));
  return { term: closed(key, levels.span), order };
}

const meanOf = (rows: RowScope, partition: readonly Column[], by: Term): Expr =>
  mean({ nonEmpty: true, reduce: (fn, args, typed) => rows.window(fn, args, typed, { partition }) }, by, "reorder");

/** `fn(by)` over the rows of each level, as a value that sorts the same in JavaScript. */
function summaryOf(rows: RowScope, partition: readonly Column[], by: Syntax, fn: Syntax): Expr {
  const within = new RowScope(rows.context, rows.frame, { partition });
  const countsRows = fn.kind === "name" && fn.name === "n";
  const term = resolveTerm(within, applied(fn, countsRows ? [] : [by]));
  requireComparable(term, "reorder");
  const summary = orderable(settle(term));
  if (columnsIn([summary]).some(({ id }) => rows.columns.some((column) => column.id === id))) {
    fail(fn.span, "`reorder` needs a function that makes one value of many rows.", "Write median, sum, min, max or n.");
  }
  rows.frame = { ...rows.frame, relation: within.frame.relation };
  return isNumeric(summary.type) ? widen(summary, REAL) : summary;
}

function valueOfFacet(rows: RowScope, facet: Given): Expr {
  const { term } = resolveMapped(rows, "panel", facet);
  return facet.owner.own(() => term.as(term.type ?? TEXT));
}

export function resolveMapped(
  rows: RowScope,
  aesthetic: string,
  { syntax: given, owner }: Given,
  panels: readonly Given[] = [],
): Pending {
  const { context } = rows;
  context.noteScope(given.span, rows.columns);
  return owner.own(() => {
    const syntax = expandIn(rows, given);
    if (isCallOf(syntax, "afterStat")) {
      fail(
        syntax.span,
        "`afterStat` can give only the height of a bar, a histogram or a density, or the fill of geomBin2d.",
      );
    }
    const resolved = isCallOf(syntax, "reorder")
      ? reordered(
          rows,
          aesthetic,
          syntax,
          panels.map((each) => valueOfFacet(rows, each)),
        )
      : { term: resolveTerm(rows, given) };
    const { type, span } = resolved.term;
    if (type && !hasSpelling(type)) {
      fail(span, `A plot cannot show \`${excerpt(span)}\`, which is ${type.kind}.`);
    }
    return { ...resolved, owner, title: titleOf(rows, given), name: asName(context, syntax)?.name };
  });
}

/**
 * Resolves each of `given`, and reports the errors of all of them before it fails. `freedBy` names the facets that
 * give an aesthetic's scale a range for each panel.
 */
export function resolveAll(
  rows: RowScope,
  given: ReadonlyMap<string, Given>,
  freedBy: (aesthetic: string) => readonly string[] | undefined = () => undefined,
): Map<string, Pending> {
  if (rows.frame.uncertain) failSilently();
  const resolved = rows.context.all([...given], ([name, each]) => {
    const panels = (freedBy(name) ?? []).flatMap((facet) => given.get(facet) ?? []);
    return [name, resolveMapped(rows, name, each, panels)] as const;
  });
  return new Map(resolved);
}

/** Whether the frame has every column that the expression names. A layer without a facet's is in all its panels. */
export function canResolve(rows: RowScope, { syntax }: Given): boolean {
  const { context } = rows;
  let isComplete = true;
  const visit = (given: Syntax): Syntax => {
    const part = given.kind === "unsupported" ? given : expandIn(rows, given);
    const name = asName(context, part);
    if (name) isComplete &&= findColumn(rows.columns, name.name) !== undefined;
    else if (part.kind === "call" && part.callee.kind === "name") part.args.forEach(visit);
    else if (part.kind === "template") part.holes.forEach(visit);
    else mapParts(part, visit);
    return given;
  };
  visit(syntax);
  return isComplete;
}
