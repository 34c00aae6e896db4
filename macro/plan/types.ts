// How the types of runtime/contract/column-types.ts meet in expressions.
import {
  type ColumnType,
  type DecimalType,
  type EnumType,
  fieldNamed,
  isNested,
  type ListType,
  TRAITS,
  type Typed,
  type TypeKind,
} from "../../runtime/contract/column-types.js";

export * from "../../runtime/contract/column-types.js";

export const TEXT: ColumnType = { kind: "text" };
export const INTEGER: ColumnType = { kind: "integer" };
export const BIGINT: ColumnType = { kind: "bigint" };
export const REAL: ColumnType = { kind: "real" };
export const BOOLEAN: ColumnType = { kind: "boolean" };
export const DATE: ColumnType = { kind: "date" };
export const TIMESTAMP: ColumnType = { kind: "timestamp" };

const WIDENING: readonly TypeKind[] = ["integer", "bigint", "decimal", "real"];

export const isNumeric = (type: ColumnType): boolean => TRAITS[type.kind].family === "number";
export const isWhole = (type: ColumnType): boolean => type.kind === "integer" || type.kind === "bigint";
export const isTextual = (type: ColumnType): boolean => TRAITS[type.kind].family === "text";
export const isTemporal = (type: ColumnType): boolean => TRAITS[type.kind].family === "time";

/** Whether it is held as a string of characters or of bytes, as JSON is. */
export const isStringLike = (type: ColumnType): boolean =>
  ["text", "bytes", "json", "nested"].includes(TRAITS[type.kind].family);

export const listOfType = ({ type, nullable }: Typed): ListType => ({ kind: "list", item: { type, nullable } });

export const asDecimalType = (type: ColumnType): DecimalType =>
  type.kind === "decimal" ? type : { kind: "decimal", precision: 19, scale: 0 };

/** A decimal that holds every value of both, with `carry` more digits before the point. */
export function widerDecimal(a: DecimalType, b: DecimalType, carry = 0): DecimalType {
  if (a.scale === undefined || b.scale === undefined) return { kind: "decimal" };
  const scale = Math.max(a.scale, b.scale);
  if (a.precision === undefined || b.precision === undefined) return { kind: "decimal", scale };
  return { kind: "decimal", precision: Math.max(a.precision - a.scale, b.precision - b.scale) + carry + scale, scale };
}

const sameLabels = (a: EnumType, b: EnumType): boolean =>
  a.labels.length === b.labels.length && a.labels.every((label, i) => label === b.labels[i]);

function commonMember(a: Typed, b: Typed | undefined): Typed | undefined {
  const type = b && commonType(a.type, b.type);
  // A date and a timestamp have different forms within JSON.
  if (!type || (isTemporal(type) && a.type.kind !== b.type.kind)) return undefined;
  return { type, nullable: a.nullable || b.nullable };
}

/** Fields match by name, and keep the order of the first. */
function commonNested(a: ColumnType, b: ColumnType): ColumnType | undefined {
  if (a.kind === "list" && b.kind === "list") {
    const item = commonMember(a.item, b.item);
    return item && listOfType(item);
  }
  if (a.kind !== "struct" || b.kind !== "struct" || a.fields.length !== b.fields.length) return undefined;
  const fields = a.fields.flatMap((field) => {
    const member = commonMember(field, fieldNamed(b, field.name));
    return member ? [{ ...member, name: field.name }] : [];
  });
  return fields.length === a.fields.length ? { kind: "struct", fields } : undefined;
}

/** The narrowest type that holds values of both, if there is one. */
export function commonType(a: ColumnType, b: ColumnType): ColumnType | undefined {
  if (a === b) return a;
  if (isNested(a) || isNested(b)) return commonNested(a, b);
  if (isNumeric(a) && isNumeric(b)) {
    const wider = WIDENING.indexOf(a.kind) >= WIDENING.indexOf(b.kind) ? a : b;
    return wider.kind === "decimal" ? widerDecimal(asDecimalType(a), asDecimalType(b)) : wider;
  }
  if (a.kind === "enum" && b.kind === "enum") return sameLabels(a, b) ? a : TEXT;
  if (a.kind === "json" && b.kind === "json") return a.argument?.text === b.argument?.text ? a : { kind: "json" };
  if (a.kind === b.kind) return a;
  if (isTextual(a) && isTextual(b)) return TEXT;
  return isTemporal(a) && isTemporal(b) ? TIMESTAMP : undefined;
}
