// Gives each scale the type of what is mapped to it.
import { hasPlaceFor, type Json, type ScaleKind } from "../../runtime/contract/figure.js";
import { excerpt, fail, type Span } from "../diagnostics/diagnostic.js";
import type { Expr } from "../plan/expr.js";
import { type ColumnType, commonType, describeType, isNumeric, isTextual, REAL, TEXT } from "../plan/types.js";
import type { Syntax } from "../read/syntax.js";
import { constantOf, expand, literalOf, spliced } from "../resolve/expand.js";
import { literalTerm, parameterOf, requireLabel, valueTerm } from "../resolve/literals.js";
import type { Term } from "../resolve/term.js";
import { isContinuous, isFacet, isPlace } from "./aesthetics.js";
import type { Given, PartArguments } from "./arguments.js";
import type { Pending } from "./mapping.js";
import type { Scale, ScaleDraft, ScaleValues } from "./model.js";

const kindOf = (type: ColumnType): ScaleKind =>
  isNumeric(type) ? "number" : type.kind === "date" || type.kind === "timestamp" ? type.kind : "discrete";

const describe = ({ span, type }: Term): string => `\`${excerpt(span)}\` is ${describeType(type!)}`;

/** The type of a term on a scale of `type`. A number from JavaScript is a real on any numeric scale. */
export const typeBeside = (term: Term, type: ColumnType): ColumnType =>
  term.beside?.(isNumeric(type) ? REAL : term.isValue && isTextual(type) ? TEXT : type) ?? term.type!;

function typeOfScale(name: string, terms: readonly Term[], fallback: ColumnType): ColumnType {
  const first = terms.find(({ beside }) => !beside) ?? terms.find(({ type }) => type);
  return terms.reduce((type, term) => {
    const own = typeBeside(term, type);
    const hint =
      isTextual(own) || isTextual(type) ? "To show numbers as categories, convert them with asText." : undefined;
    const other = first ? describe(first) : `a statistic is ${describeType(type)}`;
    return (
      commonType(type, own) ??
      fail(term.span, `One ${name} scale cannot show both: ${other}, and ${describe(term)}.`, hint)
    );
  }, first?.type ?? fallback);
}

export const jsonOf = (expr: Expr): Json =>
  expr.kind === "parameter"
    ? { $slot: expr.slot }
    : expr.kind === "literal"
      ? typeof expr.value === "bigint"
        ? Number(expr.value)
        : expr.value
      : null;

/** A constant or a `!!` value, as a term. */
export function settingTerm({ context }: PartArguments, given: Syntax, what: string): Term {
  const syntax = expand(context, given);
  if (syntax.kind === "value") return valueTerm(context, syntax);
  const value = constantOf(context, syntax, what);
  return typeof value === "object" && value !== null
    ? fail(syntax.span, `${what} cannot be a list.`)
    : literalTerm(value, syntax.span);
}

export function valueOn(scale: Pick<Scale, "name" | "type">, owner: PartArguments, term: Term): Expr {
  const type = typeBeside(term, scale.type);
  if (!commonType(type, scale.type)) {
    fail(term.span, `The ${scale.name} scale is ${describeType(scale.type)}, but ${describe(term)}.`);
  }
  return owner.own(() => term.as(type));
}

/** A list for a scale. `ends` asks for two values, either of which may be null. */
function valuesOn(
  scale: Pick<Scale, "name" | "type" | "transform">,
  { syntax: given, owner }: Given,
  ends: boolean,
): ScaleValues {
  const { context } = owner;
  let syntax = expand(context, given);
  if (syntax.kind === "value" && !ends) {
    const type = isNumeric(scale.type) ? REAL : isTextual(scale.type) ? TEXT : scale.type;
    const list = owner.own(() => parameterOf(context, syntax, type, { list: true }));
    return { exprs: [list], json: jsonOf(list) };
  }
  const known = syntax.kind === "value" ? context.declarations.constant(syntax) : undefined;
  if (known !== undefined) syntax = literalOf(known, syntax);
  const items = syntax.kind === "array" ? spliced(context, syntax.items, "literals") : [];
  if (ends ? items.length !== 2 : !items.length) {
    const hint = ends
      ? "Write [low, high]. Each is a constant, a !! value, or null to leave that end to the data."
      : "Write [a, b, ...], or !!list.";
    fail(
      syntax.span,
      `The ${scale.name} scale needs ${ends ? "a list of its two ends" : "a list of values"} here.`,
      hint,
    );
  }
  const exprs = context.all(items, (item) => {
    const term = settingTerm(owner, item, "A value on a scale");
    const { literal, span } = term;
    if (scale.type.kind === "enum" && typeof literal === "string") requireLabel(literal, scale.type, span);
    if (typeof literal === "number" && !hasPlaceFor(literal, scale.transform)) {
      fail(
        span,
        `This ${scale.transform === "log10" ? "logarithmic " : ""}scale has no place for ${literal}.`,
        "To leave an end to the data, write null.",
      );
    }
    return valueOn(scale, owner, term);
  });
  return { exprs, json: exprs.map(jsonOf) };
}

/** One value as a list of one. */
function asList({ syntax: given, owner }: Given): Given {
  const { context } = owner;
  const syntax = expand(context, given);
  const known = syntax.kind === "value" ? context.declarations.constant(syntax) : undefined;
  const isList = syntax.kind === "array" || Array.isArray(known);
  return { owner, syntax: isList ? syntax : { kind: "array", items: [syntax], span: syntax.span, node: syntax.node } };
}

function requireFit(name: string, kind: ScaleKind, { needs }: ScaleDraft, term: Term | undefined): void {
  const cause = term?.type ? describe(term) : "it shows numbers";
  const refuse = (span: Span, who: string, discrete: boolean): never =>
    fail(
      span,
      `${who} needs ${discrete ? "categories" : "numbers"}, but ${cause}.`,
      discrete ? "Convert it with asText or factor." : undefined,
    );
  if ((name === "shape" || name === "linetype") && kind !== "discrete") refuse(term!.span, `\`${name}\``, true);
  if (needs && (needs.discrete !== (kind === "discrete") || (needs.numbers && kind !== "number"))) {
    refuse(needs.by.span, `\`${needs.by.name}\``, needs.discrete);
  }
}

/** `counts` says that a layer computes numbers for the scale. */
export function resolveScale(
  name: string,
  mapped: readonly Pending[],
  counts: Span | undefined,
  draft: ScaleDraft = {},
  included: readonly Given[] = [],
): Scale {
  const terms = mapped.map(({ term }) => term);
  const isOpen = !counts && terms.every(({ type }) => !type);
  const isDiscrete = isOpen && (draft.needs?.discrete ?? !(isPlace(name) || name === "size" || name === "alpha"));
  const type = typeOfScale(name, terms, isDiscrete ? TEXT : REAL);
  if (counts && !isNumeric(type)) {
    fail(
      counts,
      `This layer computes numbers for the ${name} scale, but ${describe(terms.find((term) => term.type)!)}.`,
    );
  }
  const kind = isFacet(name) ? "discrete" : kindOf(type);
  requireFit(name, kind, draft, terms[0]);
  if (draft.zoom && !isContinuous(type)) {
    fail(draft.zoom.syntax.span, "An axis of categories cannot be cropped.", "Choose its levels with lims.");
  }
  const values = (given: Given | undefined, ends: boolean): ScaleValues | undefined =>
    given && valuesOn({ name, type, transform: draft.transform }, given, ends);
  const [limits, zoom] = [values(draft.limits, kind !== "discrete"), values(draft.zoom, true)];
  const includes = included.length ? included.map((given) => values(asList(given), false)!.json) : undefined;
  return { ...draft, name, kind, type, limits, zoom, includes, breaks: values(draft.breaks, false) };
}
