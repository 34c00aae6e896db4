// Fits a value to the column that it is written to.
import { excerpt, fail } from "../../../diagnostics/diagnostic.js";
import { suggest } from "../../../diagnostics/suggest.js";
import { and, apply, call, integer, isNull, literal, onlyIf, or, test, text } from "../../../plan/build.js";
import type { Expr } from "../../../plan/expr.js";
import { listOf, structOf } from "../../../plan/nested.js";
import type { DeclaredColumn } from "../../../plan/table.js";
import { commonType, type DecimalType, describeType, holdsAll, isNested, isWhole } from "../../../plan/types.js";
import { literalTerm, requireLabel } from "../../literals.js";
import { type Term, typeOf } from "../../term.js";

const CONVERSIONS: Readonly<Record<string, string>> = {
  integer: "asInteger",
  bigint: "asBigint",
  real: "asReal",
  decimal: "asDecimal",
  text: "asText",
  date: "asDate",
  boolean: "asBoolean",
  enum: "factor",
};

/** A column, or an item or a field within one. */
type Place = Pick<DeclaredColumn, "name" | "type" | "nullable" | "storedAs">;

/** A list or an object that is written out is fitted part by part. */
function assignableParts({ items, fields, span }: Term, { name, type }: Place): Expr | undefined {
  if (items?.length && type.kind === "list") {
    return listOf(items.map((item) => assignable(item, { ...type.item, name: `${name}[]` })));
  }
  if (!fields || type.kind !== "struct") return undefined;
  for (const [key, part] of fields) {
    const names = type.fields.map((field) => field.name);
    if (!names.includes(key)) fail(part.span, `\`${name}\` has no field \`${key}\`.`, suggest(key, names, "fields"));
  }
  const entries = type.fields.map((field): [string, Expr] => {
    const part = fields.get(field.name);
    if (!part && !field.nullable) fail(span, `This lacks \`${field.name}\`, which \`${name}\` requires.`);
    return [field.name, assignable(part ?? literalTerm(null, span), { ...field, name: `${name}.${field.name}` })];
  });
  return structOf(entries);
}

function isAssignable(term: Term, { type }: Place): boolean {
  if (isNested(type)) return holdsAll(type, term.beside?.(type) ?? typeOf(term));
  if (isWhole(type)) return term.canBeWhole && (type.kind === "bigint" || term.type?.kind !== "bigint");
  return commonType(term.beside?.(type) ?? term.type!, type)?.kind === type.kind;
}

/** Postgres would round a decimal to fit and SQLite would keep it whole, so one that does not fit is an error. */
function fitted(value: Expr, term: Term, name: string, { precision, scale }: Required<DecimalType>): Expr {
  const own = value.type as DecimalType;
  if (value.kind === "literal" && value.value === null) return value;
  if (own.scale !== undefined && own.scale > scale) {
    fail(
      term.span,
      `\`${name}\` keeps ${scale} digits after the point, and this has ${own.scale}.`,
      `Write round(${excerpt(term.span)}, ${scale}).`,
    );
  }
  const wholeDigits = precision - scale;
  const bound = literal(`1${"0".repeat(wholeDigits)}`, { kind: "decimal", precision: wholeDigits + 1, scale: 0 });
  const tests = [
    ...(own.scale === undefined ? [test("equal", value, apply("roundDecimal", value, integer(scale)))] : []),
    ...(own.precision === undefined || own.precision - own.scale! > wholeDigits
      ? [test("less", apply("abs", value), bound)]
      : []),
  ];
  if (!tests.length) return value;
  const message = text(
    `A value does not fit ${name}, which is decimal(${precision}, ${scale}). To drop digits, use round().`,
  );
  const fits = or([...(value.nullable ? [isNull(value)] : []), and(tests)]);
  return { ...onlyIf(test("assert", fits, message), value), nullable: value.nullable };
}

export const inStoredForm = (value: Expr, { storedAs }: Place): Expr =>
  storedAs ? call("toStored", [value, text(storedAs)], value.type) : value;

export function assignable(term: Term, column: Place): Expr {
  const { name, type, nullable } = column;
  const parts = assignableParts(term, column);
  if (parts) return parts;
  if (type.kind === "enum" && typeof term.literal === "string") requireLabel(term.literal, type, term.span);
  if (!isAssignable(term, column)) {
    const hint = CONVERSIONS[type.kind] && `Convert it with ${CONVERSIONS[type.kind]}.`;
    fail(
      term.span,
      `\`${name}\` is ${describeType(type)}, and \`${excerpt(term.span)}\` is ${describeType(typeOf(term))}.`,
      hint,
    );
  }
  const value = term.as(type, { nullable, stored: true });
  if (value.nullable && !nullable) {
    const cause = term.literal === null ? "" : `, and \`${excerpt(term.span)}\` may be`;
    fail(
      term.span,
      `\`${name}\` cannot be null${cause}.`,
      "Give a fallback with ??, or first drop the rows where it is null.",
    );
  }
  return inStoredForm(
    type.kind === "decimal" && type.precision !== undefined
      ? fitted(value, term, name, type as Required<DecimalType>)
      : value,
    column,
  );
}
