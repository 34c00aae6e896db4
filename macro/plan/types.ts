export type SimpleKind = "text" | "uuid" | "integer" | "bigint" | "real" | "boolean" | "date" | "timestamp" | "bytes";

/** A decimal whose digits depend on a run-time value has no `precision` or `scale`; a sum has only a `scale`. */
export interface DecimalType {
  readonly kind: "decimal";
  readonly precision?: number;
  readonly scale?: number;
}

export interface EnumType {
  readonly kind: "enum";
  readonly labels: readonly string[];
}

/** The `T` of `json<T>()`: where it is written, for those that spell row types. */
export interface JsonType {
  readonly kind: "json";
  readonly argument?: { readonly fileName: string; readonly start: number; readonly text: string };
}

export type ColumnType = { readonly kind: SimpleKind } | DecimalType | EnumType | JsonType;
export type TypeKind = ColumnType["kind"];

export interface Typed {
  readonly type: ColumnType;
  readonly nullable: boolean;
}

export const TEXT: ColumnType = { kind: "text" };
export const INTEGER: ColumnType = { kind: "integer" };
export const BIGINT: ColumnType = { kind: "bigint" };
export const REAL: ColumnType = { kind: "real" };
export const BOOLEAN: ColumnType = { kind: "boolean" };
export const DATE: ColumnType = { kind: "date" };
export const TIMESTAMP: ColumnType = { kind: "timestamp" };

const WIDENING: readonly TypeKind[] = ["integer", "bigint", "decimal", "real"];

export const isNumeric = (type: ColumnType): boolean => WIDENING.includes(type.kind);
export const isWhole = (type: ColumnType): boolean => type.kind === "integer" || type.kind === "bigint";
export const isTextual = (type: ColumnType): boolean => ["text", "uuid", "enum"].includes(type.kind);
export const isTemporal = (type: ColumnType): boolean => type.kind === "date" || type.kind === "timestamp";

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

/** The narrowest type that holds values of both, if there is one. */
export function commonType(a: ColumnType, b: ColumnType): ColumnType | undefined {
  if (a === b) return a;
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

/** The type as a schema would declare it. */
export function describeType(type: ColumnType): string {
  if (type.kind === "enum") return `enumOf(${type.labels.map((label) => JSON.stringify(label)).join(", ")})`;
  if (type.kind === "decimal" && type.precision !== undefined) return `decimal(${type.precision}, ${type.scale})`;
  return type.kind;
}
