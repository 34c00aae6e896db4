// How Spark spells names, texts and types, and makes a value from bound text. The dialect and `copyTo` must agree on it.
import { type ColumnType, isNested, membersOf, type ScalarType, type StructType } from "./column-types.js";
import { type Around, distinctFieldNames } from "./nested-sql.js";
import { SPARK_TYPES } from "./type-names.js";

/** The most digits that a decimal has. */
export const MAX_DIGITS = 38;
/** The scale for a decimal that needs a type before its digits are known. */
export const OPEN_SCALE = 18;

/** The items of a list that get a placeholder each, on which Spark 4.1 takes quadratic time. More make a subquery. */
export const MAX_SPELLED = 2000;

/** The options with which TO_JSON writes a field that is null. */
export const KEEP_NULLS = "MAP('ignoreNullFields', 'false')";

export const quoteName = (name: string): string => `\`${name.replaceAll("`", "``")}\``;

const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;

/** A session that is not ours may replace `${name}` anywhere in a statement, so its dollar sign is escaped too. */
export const quoteText = (text: string): string =>
  `'${text.replace(/['\\]/g, "\\$&").replace(/\p{Cc}|\$(?=\{)/gu, escaped)}'`;

export const decimalType = (scale: number, precision = MAX_DIGITS): string =>
  `DECIMAL(${Math.min(precision, MAX_DIGITS)}, ${Math.min(scale, MAX_DIGITS)})`;

const scalarType = (type: ScalarType): string =>
  type.kind === "decimal" ? decimalType(type.scale ?? OPEN_SCALE, type.precision) : SPARK_TYPES[type.kind];

type FieldNames = (type: StructType) => string[];

export const declaredFieldNames: FieldNames = ({ fields }) => fields.map(({ name }) => name);

function spellType(type: ColumnType, ofScalar: (type: ScalarType) => string, namesOf: FieldNames): string {
  if (!isNested(type)) return ofScalar(type);
  const members = membersOf(type).map((member) => spellType(member.type, ofScalar, namesOf));
  if (type.kind === "list") return `ARRAY<${members[0]}>`;
  const fields = namesOf(type).map((name, i) => `${quoteName(name)}: ${members[i]}`);
  return `STRUCT<${fields.join(", ")}>`;
}

export const sparkType = (type: ColumnType): string => spellType(type, scalarType, distinctFieldNames);

/** How to make a list or an object anew. */
export interface Reshaping {
  /** The SQL of a member that holds no other. It gives `value` itself for one that stays as it is. */
  readonly scalar: (value: string, type: ScalarType) => string;
  /** Whether an object must be made anew, though none of its members changes. */
  readonly remakes?: (type: StructType) => boolean;
  /** The names that the new objects' fields get. */
  readonly namesOf?: FieldNames;
}

/** Stands for the value until the text is cut there. A name with this character in it is never printed as it is. */
const HOLE = "\0";

/** `depth` keeps the parameters of lambdas apart. */
function remade(value: string, type: ColumnType, how: Reshaping, depth: number): string {
  if (!isNested(type)) return how.scalar(value, type);
  if (type.kind === "list") {
    const parameter = `tc_${depth}`;
    const item = remade(parameter, type.item.type, how, depth + 1);
    return item === parameter ? value : `TRANSFORM(${value}, ${parameter} -> ${item})`;
  }
  const fields = distinctFieldNames(type).map((name) => `${value}[${quoteText(name)}]`);
  const members = fields.map((field, i) => remade(field, type.fields[i]!.type, how, depth));
  if (!how.remakes?.(type) && members.every((member, i) => member === fields[i])) return value;
  const entries = (how.namesOf ?? distinctFieldNames)(type).map((name, i) => `${quoteText(name)}, ${members[i]}`);
  return `IF(${value} IS NULL, NULL, NAMED_STRUCT(${entries.join(", ")}))`;
}

/** Goes through a list or an object by the names of its fields. Spark's own CAST goes by their positions. */
export const reshaping = (type: ColumnType, how: Reshaping): Around => remade(HOLE, type, how, 1).split(HOLE);

/** Within JSON, bytes are "\x" and their hex. */
const PARSED_TYPES: Readonly<Record<string, string>> = { bytes: "STRING", json: "VARIANT" };

function fromParsed(value: string, { kind }: ScalarType): string {
  if (kind === "bytes") return `UNHEX(SUBSTRING(${value}, 3))`;
  return kind === "json" ? `NULLIF(TO_JSON(${value}), 'null')` : value;
}

function fromJson(type: ColumnType): string {
  const parsedType = (scalar: ScalarType): string => PARSED_TYPES[scalar.kind] ?? scalarType(scalar);
  const declared = spellType(type, parsedType, declaredFieldNames);
  const renamed = spellType(type, parsedType, distinctFieldNames);
  // A cast from VARIANT goes by the keys, in their case, and fails on a member that does not fit.
  const parsed = `CAST(PARSE_JSON(${HOLE}) AS ${declared})`;
  return remade(renamed === declared ? parsed : `CAST(${parsed} AS ${renamed})`, type, { scalar: fromParsed }, 1);
}

/** Converts a STRING as the runtime spells a cell: bytes in hex, and a list or an object as JSON. */
export function sparkFromText(type: ColumnType): Around {
  if (isNested(type)) return fromJson(type).split(HOLE);
  if (type.kind === "bytes") return ["UNHEX(", ")"];
  return scalarType(type) === "STRING" ? ["", ""] : ["CAST(", ` AS ${scalarType(type)})`];
}
