// Converts a column of a Parquet file to its declared type on Spark. A plain cast would round, cut and guess.
import { type ColumnType, describeType, isNested, type ScalarType } from "../../contract/column-types.js";
import { FILE_ERROR } from "../../contract/files.js";
import { distinctFieldNames } from "../../contract/nested-sql.js";
import { quoteText, sparkType } from "../../contract/spark.js";
import { spellingOf } from "../convert.js";
import { refuseFile, shown } from "../spec.js";

const WHOLE = /^(tiny|small|big)?int$/;
const FRACTIONAL = /^(float|double|decimal\(.*\))$/;
const TEXT = /^(string|(var)?char\()/;
const MOMENT = /^(date|timestamp(_ntz)?)$/;

/** A column of the files, or an item or a field within one. */
interface Value {
  readonly sql: string;
  /** SQL for a value of the same type that needs no lambda. */
  readonly probe: string;
  /** Its name in messages. */
  readonly label: string;
  /** Keeps the parameters of lambdas apart. */
  readonly depth: number;
}

interface Files {
  readonly path: string;
  /** Spark's type for each probe. */
  readonly types: ReadonlyMap<string, string>;
}

const itemOf = (list: string): string => `${list}[0]`;
const fieldOf = (object: string, name: string): string => `${object}[${quoteText(name)}]`;

/** SQL for each item and field that a declared type has, at any depth. */
export function memberProbes(probe: string, type: ColumnType): string[] {
  const withOwn = (member: string, own: ColumnType): string[] => [member, ...memberProbes(member, own)];
  if (type.kind === "list") return withOwn(itemOf(probe), type.item.type);
  return type.kind === "struct" ? type.fields.flatMap((each) => withOwn(fieldOf(probe, each.name), each.type)) : [];
}

/** `result`, or an error that shows the value where `fits` is not true of it. */
function checked({ sql, label }: Value, type: ScalarType, fits: string, result: string): string {
  const before = quoteText(`${FILE_ERROR}the column ${shown(label)} holds `);
  const after = quoteText(`, which does not fit its type, ${type.kind}. Correct the file or the declaration.`);
  const failure = `RAISE_ERROR(${before} || LEFT(STRING(${sql}), 60) || ${after})`;
  return `CASE WHEN ${sql} IS NULL OR ${fits} THEN ${result} ELSE ${failure} END`;
}

function fromText(value: Value, type: ScalarType): string | undefined {
  // A collation would change what is equal.
  const text = `CAST(${value.sql} AS STRING)`;
  if (type.kind === "text" || type.kind === "json") return text;
  if (type.kind === "enum") return checked(value, type, `${text} IN (${type.labels.map(quoteText).join(", ")})`, text);
  const scale = type.kind === "decimal" ? type.scale : undefined;
  const spelling = spellingOf({ name: value.label, type: type.kind, scale });
  if (!spelling) return undefined;
  const isWhole = type.kind === "integer" || type.kind === "bigint";
  const cast = `TRY_CAST(${isWhole ? `SUBSTRING_INDEX(${text}, '.', 1)` : text} AS ${sparkType(type)})`;
  const fits = `${text} RLIKE ${quoteText(`^(${spelling})\\z`)} AND ${cast} IS NOT NULL`;
  return checked(value, type, fits, type.kind === "uuid" ? `LOWER(${text})` : cast);
}

function fromNumber(value: Value, type: ScalarType, found: string): string | undefined {
  // Through text, a FLOAT keeps the digits that it was given.
  const number = found === "float" ? `DOUBLE(STRING(${value.sql}))` : value.sql;
  const cast = `CAST(${number} AS ${sparkType(type)})`;
  const isWhole = type.kind === "integer" || type.kind === "bigint";
  if (type.kind === "real" || (WHOLE.test(found) && (isWhole || type.kind === "text"))) return cast;
  if (!isWhole && type.kind !== "decimal") return undefined;
  // Cast back, as comparing two types of decimal could round one of them.
  return checked(value, type, `TRY_CAST(TRY_${cast} AS ${found === "float" ? "DOUBLE" : found}) = ${number}`, cast);
}

function scalar(value: Value, type: ScalarType, found: string): string | undefined {
  const { sql } = value;
  if (TEXT.test(found)) return fromText(value, type);
  // The chain's own SQL makes JSON of any type.
  if (type.kind === "json" || found === sparkType(type).toLowerCase().replace(" ", "")) return sql;
  if (WHOLE.test(found) || FRACTIONAL.test(found)) return fromNumber(value, type, found);
  const cast = `CAST(${sql} AS ${sparkType(type)})`;
  if (!MOMENT.test(found)) return undefined;
  if (type.kind === "date") return checked(value, type, `${cast} = ${sql}`, cast);
  return type.kind === "timestamp" ? cast : undefined;
}

function nested(value: Value, type: ColumnType, found: string, files: Files): string | undefined {
  const { sql, probe, label, depth } = value;
  if (type.kind === "list" && found.startsWith("array<")) {
    const item = { sql: `tc_${depth}`, probe: itemOf(probe), label: `${label}[]`, depth: depth + 1 };
    return `TRANSFORM(${sql}, ${item.sql} -> ${converted(item, type.item.type, files)})`;
  }
  if (type.kind !== "struct" || !found.startsWith("struct<")) return undefined;
  const keys = distinctFieldNames(type);
  const entries = type.fields.map(({ name, type: own }, i) => {
    const field = { sql: fieldOf(sql, name), probe: fieldOf(probe, name), label: `${label}.${name}`, depth };
    return `${quoteText(keys[i]!)}, ${converted(field, own, files)}`;
  });
  return `IF(${sql} IS NULL, NULL, NAMED_STRUCT(${entries.join(", ")}))`;
}

/** SQL for the value in its declared type. Throws if the two do not go together. */
export function converted(value: Value, type: ColumnType, files: Files): string {
  const found = files.types.get(value.probe)!;
  // A column of nothing but nulls.
  if (found === "void") return `CAST(NULL AS ${sparkType(type)})`;
  const sql = isNested(type) ? nested(value, type, found, files) : scalar(value, type, found);
  const problem = `The column ${shown(value.label)} is ${found}, and cannot be read as ${describeType(type)}.`;
  return sql ?? refuseFile(files.path, `${problem} Correct the declaration.`);
}
