// `[a, b]` and `{ a, b: c }`. They stay open as far as their parts are, so that `tags ?? []` has a type.
import { excerpt, fail, type Span } from "../diagnostics/diagnostic.js";
import type { Expr } from "../plan/expr.js";
import { emptyList, fieldOf, listOf, structOf } from "../plan/nested.js";
import { withinLimits } from "../plan/type-limits.js";
import { type ColumnType, describeType, fieldNamed, listOfType, type StructField, type Typed } from "../plan/types.js";
import { isCallOf, type ObjectSyntax, type Syntax } from "../read/syntax.js";
import { across } from "./entries.js";
import { expand, keyText, spliced } from "./expand.js";
import { wrongType } from "./expect.js";
import { findColumn } from "./frame.js";
import type { Invocation } from "./invocation.js";
import { closed, mismatchIn, settle, type Term, typeOf, unify, widen } from "./term.js";

function mayBeNull(term: Term): boolean {
  if (term.isNullable !== undefined || term.isValue) return Boolean(term.isNullable);
  return !term.type || settle(term).nullable;
}

const typeBeside = (term: Term, other: ColumnType): ColumnType => term.beside?.(other) ?? typeOf(term);

const misfit = (span: Span, what: string, wanted: ColumnType): never =>
  fail(span, `\`${excerpt(span)}\` is ${what}, where ${describeType(wanted)} is needed.`);

function listTerm(items: readonly Term[], span: Span): Term {
  const mismatch = mismatchIn(span, (a, b) => `The items of a list must have one type, and these are ${a} and ${b}.`);
  const nullable = items.some(mayBeNull);
  const holding = (item: ColumnType): ColumnType => withinLimits(listOfType({ type: item, nullable }), span);
  const own = unify(items, mismatch);
  const type = own && holding(own);
  const beside = (other: ColumnType): ColumnType => {
    if (other.kind !== "list") return type ?? misfit(span, "a list", other);
    const settled = items.map((item) => ({ ...item, type: typeBeside(item, other.item.type), beside: undefined }));
    return holding(unify(settled, mismatch) ?? other.item.type);
  };
  const as = (wanted: ColumnType): Expr => {
    if (wanted.kind !== "list") return misfit(span, "a list", wanted);
    return items.length ? widen(listOf(items.map((item) => item.as(wanted.item.type))), wanted) : emptyList(wanted);
  };
  const isOpen = items.every((item) => item.beside);
  return { span, type, items, canBeWhole: false, isNullable: false, beside: isOpen ? beside : undefined, as };
}

function objectTerm(fields: ReadonlyMap<string, Term>, span: Span): Term {
  const parts = [...fields].map(([name, term]) => ({ name, term, nullable: mayBeNull(term) }));
  const having = (typeOfPart: (name: string, term: Term) => ColumnType): ColumnType => {
    const own = parts.map(({ name, term, nullable }): StructField => ({
      name,
      type: typeOfPart(name, term),
      nullable,
    }));
    return withinLimits({ kind: "struct", fields: own }, span);
  };
  const type = parts.every(({ term }) => term.type) ? having((_, term) => term.type!) : undefined;
  const beside = (other: ColumnType): ColumnType => {
    if (other.kind !== "struct") return type ?? misfit(span, "an object", other);
    return having((name, term) => {
      const twin: Typed | undefined = fieldNamed(other, name);
      return twin ? typeBeside(term, twin.type) : typeOf(term);
    });
  };
  const as = (wanted: ColumnType): Expr => {
    const fits = wanted.kind === "struct" && wanted.fields.every(({ name }) => fields.has(name));
    if (!fits || wanted.fields.length !== fields.size) return misfit(span, "an object", wanted);
    return widen(structOf(wanted.fields.map(({ name, type: own }) => [name, fields.get(name)!.as(own)])), wanted);
  };
  const isOpen = parts.some(({ term }) => term.beside);
  return { span, type, fields, canBeWhole: false, isNullable: false, beside: isOpen ? beside : undefined, as };
}

export function resolveList({ context, term, span }: Invocation, items: readonly Syntax[]): Term {
  return listTerm(
    context.all(spliced(context, items, "literals"), (item) => term(item)),
    span,
  );
}

/** The entries that `...value` stands for: those of `across`, or an object's fields. */
function spreadEntries({ context, scope, term }: Invocation, value: Syntax): (readonly [string, Term])[] {
  const syntax = expand(context, value, (name) => findColumn(scope.columns, name) !== undefined);
  if (isCallOf(syntax, "across")) return across(scope, syntax).map((entry) => [entry.name, term(entry.value)]);
  const spread = term(syntax);
  if (spread.fields) return [...spread.fields];
  const object = settle(spread);
  if (object.type.kind !== "struct") return wrongType(spread, "...", "an object");
  return object.type.fields.map((field) => [field.name, closed(fieldOf(object, field), value.span)]);
}

/** As in JavaScript, a later entry takes the place of an earlier one of its name. */
export function resolveObject(call: Invocation, { entries }: ObjectSyntax): Term {
  const { context, term, span } = call;
  const fields = context.all(entries, ({ key, value }) => {
    if (!key) return spreadEntries(call, value);
    const name = keyText(context, key);
    if (name.includes("\0") || !name.isWellFormed()) fail(key.span, "No database can give a field this name.");
    return [[name, term(value)] as const];
  });
  return fields.flat().length ? objectTerm(new Map(fields.flat()), span) : fail(span, "An object needs a field.");
}
