// Converts the JSON of a file's column to a list or an object. A plain cast would round, and refuse an absent key.
import { type TypeSpec, typeOfSpec } from "../contract/column-types.js";
import { type FileColumn, fileColumnOf } from "../contract/files.js";
import { distinctFieldNames, jsonPointer } from "../contract/nested-sql.js";
import { quoteName, quoteText } from "../engines/storage.js";
import { checked, fileError, fromText, misfitMessage } from "./convert.js";
import { refuseFile, shown } from "./spec.js";

/** `path` names the value in messages, and `depth` keeps the parameters of lambdas apart. */
function member(file: string, spec: TypeSpec, json: string, path: string, depth: number): string {
  const missing = quoteText(`${shown(path)} has no value in a row. Declare it .nullable().`);
  const absent = spec.nullable ? "NULL" : fileError(missing);
  return `CASE WHEN coalesce(json_type(${json}), 'NULL') = 'NULL' THEN ${absent} ELSE ${present(file, spec, json, path, depth)} END`;
}

function present(file: string, spec: TypeSpec, json: string, path: string, depth: number): string {
  const column = fileColumnOf(path, spec);
  const ofKind = (kind: string, value: string): string =>
    `CASE WHEN json_type(${json}) = '${kind}' THEN ${value} ELSE ${fileError(misfitMessage({ name: path, type: spec.type }, json))} END`;
  const type = typeOfSpec(spec);
  if (type.kind === "json") return json;
  if (type.kind === "list") {
    const item = member(file, spec.item!, `tc_${depth}`, `${path}[]`, depth + 1);
    return ofKind("ARRAY", `list_transform(${json}::JSON[], lambda tc_${depth}: ${item})`);
  }
  if (type.kind === "struct") {
    const keys = distinctFieldNames(type).map(quoteText);
    const entries = Object.entries(spec.fields!).map(([name, field], index) => {
      const value = `json_extract(${json}, ${quoteText(jsonPointer(name))})`;
      return `${keys[index]}: ${member(file, field, value, `${path}.${name}`, depth)}`;
    });
    return ofKind("OBJECT", `{${entries.join(", ")}}`);
  }
  const text = `json_extract_string(${json}, '$')`;
  const { value, fits = "true" } =
    fromText(column, text) ??
    refuseFile(file, `${shown(path)} cannot be read as ${type.kind} within a list or an object.`);
  // DuckDB has rounded a JSON number of more than 15 digits by now.
  const digits = `length(trim(regexp_replace(${text}, '[.]|e.*', '', 'g'), '-0'))`;
  const isExact =
    type.kind === "decimal" || type.kind === "bigint" ? `(json_type(${json}) <> 'DOUBLE' OR ${digits} <= 15)` : "true";
  return checked(column, text, `(${fits}) AND ${isExact}`, value);
}

/** `select` gives the columns of the files at `pattern`, with json for each list or object. */
export function withNestedColumns(pattern: string, columns: readonly FileColumn[], select: string): string {
  const items = columns.flatMap(({ name, nested }) =>
    nested ? [`${member(pattern, nested, `tc_file.${quoteName(name)}`, name, 1)} AS ${quoteName(name)}`] : [],
  );
  return items.length ? `SELECT * REPLACE (${items.join(", ")}) FROM (${select}) AS tc_file` : select;
}
