import { type FoundType, WHOLE_NUMBER_FITS } from "./catalog.js";
import { foundList, foundStruct } from "./nested-types.js";

/** A type as `DESCRIBE … AS JSON` gives it. */
export interface SparkType {
  readonly name: string;
  readonly precision?: number;
  readonly scale?: number;
  readonly collation?: string;
  readonly element_type?: SparkType;
  readonly fields?: readonly { readonly name: string; readonly type: SparkType }[];
}

const INTEGER: FoundType = { spec: { type: "integer" }, alsoFits: WHOLE_NUMBER_FITS };
const TEXT: FoundType = { spec: { type: "text" }, alsoFits: ["enum", "uuid", "json"] };
const TIMESTAMP: FoundType = { spec: { type: "timestamp" }, alsoFits: ["withoutZone"] };
const JSON_VALUE: FoundType = { spec: { type: "json" } };

const KNOWN: Readonly<Record<string, FoundType | undefined>> = {
  tinyint: INTEGER,
  smallint: INTEGER,
  int: INTEGER,
  bigint: { spec: { type: "bigint" }, alsoFits: WHOLE_NUMBER_FITS },
  float: { spec: { type: "real" } },
  double: { spec: { type: "real" } },
  string: TEXT,
  varchar: TEXT,
  char: { ...TEXT, flag: "Spark pads it with spaces" },
  boolean: { spec: { type: "boolean" } },
  binary: { spec: { type: "bytes" } },
  date: { spec: { type: "date" } },
  timestamp: TIMESTAMP,
  timestamp_ltz: TIMESTAMP,
  timestamp_ntz: TIMESTAMP,
  variant: JSON_VALUE,
  map: JSON_VALUE,
  array: JSON_VALUE,
  struct: JSON_VALUE,
};

function nestedType({ element_type: item, fields }: SparkType): FoundType | undefined {
  if (item) return foundList(typeOfSpark(item), ["json"]);
  return fields && foundStruct(new Map(fields.map(({ name, type }) => [name, typeOfSpark(type)])), ["json"]);
}

export function typeOfSpark(type: SparkType): FoundType {
  const { name, precision, scale, collation = "UTF8_BINARY" } = type;
  const nested = nestedType(type);
  if (nested && !nested.flag) return nested;
  if (name === "decimal") return { spec: { type: "decimal", precision, scale } };
  if (collation !== "UTF8_BINARY") {
    return { ...TEXT, flag: `Spark compares and sorts it by the collation ${collation}` };
  }
  const flag = `tidychain has no ${name}, so leave it out, or read it with CAST(… AS STRING) in a view`;
  return KNOWN[name] ?? { spec: { type: "text" }, flag };
}

/** The type for a message. */
export function spelled({ name, precision, scale, element_type: item, fields }: SparkType): string {
  if (item) return `array<${spelled(item)}>`;
  if (fields) return `struct<${fields.map((field) => `${field.name}: ${spelled(field.type)}`).join(", ")}>`;
  return name === "decimal" ? `decimal(${precision}, ${scale})` : name;
}
