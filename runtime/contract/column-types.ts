// The column types, as the compiler and the runtime both know them. docs/architecture.md lists what a new one needs.

/** What holds for a type on every engine. */
export interface Traits {
  /** The function that declares it, and its name after `sql.`. */
  readonly builder: string;
  /** Types of one family can meet in an expression. */
  readonly family: "text" | "number" | "time" | "boolean" | "bytes" | "json" | "nested";
  /** The TypeScript type of a value in a row. Absent if that depends on the declaration. */
  readonly reads?: string;
  /** The TypeScript type of a `!!` value, if that is wider. */
  readonly takes?: string;
  /** Whether a string in a chain spells one, as "2024-01-31" does beside a date. */
  readonly isQuoted?: boolean;
  /** The other types whose columns `compute` can store it in. */
  readonly storesIn?: readonly string[];
}

const SCALAR_TRAITS = {
  text: { builder: "text", family: "text", reads: "string", storesIn: ["enum"] },
  uuid: { builder: "uuid", family: "text", reads: "string", isQuoted: true, storesIn: ["text"] },
  integer: { builder: "integer", family: "number", reads: "number", storesIn: ["bigint", "decimal", "real"] },
  bigint: { builder: "bigint", family: "number", reads: "bigint", takes: "bigint | number", storesIn: ["decimal"] },
  real: { builder: "real", family: "number", reads: "number" },
  decimal: { builder: "decimal", family: "number", reads: "string", takes: "string | number | bigint" },
  boolean: { builder: "boolean", family: "boolean", reads: "boolean" },
  date: { builder: "date", family: "time", reads: "string", isQuoted: true },
  timestamp: { builder: "timestamp", family: "time", reads: "Date", isQuoted: true },
  enum: { builder: "enumOf", family: "text", storesIn: ["text"] },
  json: { builder: "json", family: "json" },
  bytes: { builder: "bytes", family: "bytes", reads: "Uint8Array" },
} satisfies Record<string, Traits>;

/** A type that holds no other. Each has a `check…` and a `read…` function of its name in `tidychain/runtime`. */
export type ScalarKind = keyof typeof SCALAR_TRAITS;
export type TypeKind = ScalarKind | "list" | "struct";

export const TRAITS: Readonly<Record<TypeKind, Traits>> = /* @__PURE__ */ Object.assign(
  {
    list: { builder: "array", family: "nested" },
    struct: { builder: "struct", family: "nested" },
  } as const,
  SCALAR_TRAITS,
);

export const SCALAR_KINDS = /* @__PURE__ */ Object.keys(SCALAR_TRAITS) as readonly ScalarKind[];

/** A type that its kind says all of. */
export type SimpleKind = Exclude<ScalarKind, "decimal" | "enum" | "json">;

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

export interface JsonType {
  readonly kind: "json";
  /** The `T` of `json<T>()`: where it is written, for those that spell row types. */
  readonly argument?: { readonly fileName: string; readonly start: number; readonly text: string };
}

export interface ListType {
  readonly kind: "list";
  readonly item: Typed;
  /** Set for an array of a Drizzle table, which raw SQL sees as JSON. */
  readonly isJsonInRawSql?: boolean;
}

export interface StructField extends Typed {
  readonly name: string;
}

export interface StructType {
  readonly kind: "struct";
  readonly fields: readonly StructField[];
}

export type ScalarType = { readonly kind: SimpleKind } | DecimalType | EnumType | JsonType;
export type NestedType = ListType | StructType;
export type ColumnType = ScalarType | NestedType;

/** The type of a column, an expression, a field or an item. */
export interface Typed {
  readonly type: ColumnType;
  readonly nullable: boolean;
}

export const isNested = (type: ColumnType): type is NestedType => type.kind === "list" || type.kind === "struct";

/** A list's item, or an object's fields. */
export function membersOf(type: ColumnType): readonly Typed[] {
  if (type.kind === "list") return [type.item];
  return type.kind === "struct" ? type.fields : [];
}

export const fieldNamed = ({ fields }: StructType, name: string): StructField | undefined =>
  fields.find((field) => field.name === name);

/** The types at the bottom of a list or an object, or else the type itself. */
export const scalarsIn = (type: ColumnType): ScalarType[] =>
  isNested(type) ? membersOf(type).flatMap((member) => scalarsIn(member.type)) : [type];

function holdsScalar(wanted: ColumnType, given: ColumnType): boolean {
  if (wanted.kind === "enum") {
    return given.kind === "enum" && given.labels.every((label) => wanted.labels.includes(label));
  }
  if (wanted.kind === "decimal" && given.kind === "decimal") {
    return (given.scale ?? Infinity) <= (wanted.scale ?? Infinity);
  }
  return wanted.kind === given.kind || Boolean(TRAITS[given.kind].storesIn?.includes(wanted.kind));
}

/** Whether every list or object of one type can be read as another. No engine checks items and fields when it writes. */
export function holdsAll(wanted: ColumnType, given: ColumnType): boolean {
  const holds = (place: Typed, own: Typed | undefined): boolean =>
    !!own && (place.nullable || !own.nullable) && holdsAll(place.type, own.type);
  if (wanted.kind === "list") return given.kind === "list" && holds(wanted.item, given.item);
  if (wanted.kind !== "struct") return holdsScalar(wanted, given);
  if (given.kind !== "struct" || given.fields.length !== wanted.fields.length) return false;
  return wanted.fields.every((field) => holds(field, fieldNamed(given, field.name)));
}

const describeMember = ({ type, nullable }: Typed): string => describeType(type) + (nullable ? "?" : "");

/** The type for a message, such as `decimal(10, 2)`, `list(text?)` or `struct({ city: text })`. */
export function describeType(type: ColumnType): string {
  switch (type.kind) {
    case "enum":
      return `enumOf(${type.labels.map((label) => JSON.stringify(label)).join(", ")})`;
    case "decimal":
      return type.precision === undefined ? "decimal" : `decimal(${type.precision}, ${type.scale})`;
    case "list":
      return `list(${describeMember(type.item)})`;
    case "struct":
      return `struct({ ${type.fields.map((field) => `${field.name}: ${describeMember(field)}`).join(", ")} })`;
    default:
      return type.kind;
  }
}

/** How an existing database keeps a timestamp, where that is not the engine's usual way. */
export const TIMESTAMP_STORAGES = ["unixSeconds", "unixMillis", "withoutZone"] as const;
export type TimestampStorage = (typeof TIMESTAMP_STORAGES)[number];

/** A type as `column.spec` spells it. */
export interface TypeSpec {
  readonly type: TypeKind;
  readonly nullable?: boolean;
  readonly precision?: number;
  readonly scale?: number;
  readonly labels?: readonly string[];
  /** Of a list. */
  readonly item?: TypeSpec;
  /** Of an object. */
  readonly fields?: Readonly<Record<string, TypeSpec>>;
}

const memberOfSpec = (spec: TypeSpec): Typed => ({ type: typeOfSpec(spec), nullable: Boolean(spec.nullable) });

export function typeOfSpec({ type: kind, precision, scale, labels = [], item, fields = {} }: TypeSpec): ColumnType {
  switch (kind) {
    case "decimal":
      return { kind, precision, scale };
    case "enum":
      return { kind, labels };
    case "list":
      return { kind, item: memberOfSpec(item!) };
    case "struct":
      return { kind, fields: Object.entries(fields).map(([name, field]) => ({ name, ...memberOfSpec(field) })) };
    default:
      return { kind };
  }
}

export function specOf({ type, nullable }: Typed): TypeSpec {
  const spec = { type: type.kind, ...(nullable && { nullable }) };
  switch (type.kind) {
    case "decimal":
      return { ...spec, precision: type.precision, scale: type.scale };
    case "enum":
      return { ...spec, labels: type.labels };
    case "list":
      return { ...spec, item: specOf(type.item) };
    case "struct":
      return { ...spec, fields: Object.fromEntries(type.fields.map((field) => [field.name, specOf(field)])) };
    default:
      return spec;
  }
}
