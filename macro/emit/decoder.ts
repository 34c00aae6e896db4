// The code that makes a row from a driver's cells.
import type { Column } from "../plan/expr.js";
import { type ColumnType, isNested, scalarsIn, type ScalarType, type StructField, type Typed } from "../plan/types.js";
import { capitalized, propertyKey, quoted, quotedList } from "./javascript.js";

/** The types whose form within JSON is not one that a driver returns. */
const HAS_NESTED_FORM = new Set(["real", "decimal", "timestamp", "bytes", "json"]);

function scalarCode(type: ScalarType, decoder: string, value: string, path: string): string {
  const args = [value, quoted(path)];
  if (type.kind === "enum") args.push(quotedList(type.labels));
  if (type.kind === "decimal" && type.scale !== undefined) args.push(String(type.scale));
  return `${decoder}(${args.join(", ")})`;
}

const unlessNull = (nullable: boolean, value: string, code: string): string =>
  nullable ? `${value} === null ? null : ${code}` : code;

/** Reads a value that has been parsed from JSON. */
function parsedCode(type: ColumnType, value: string, path: string, runtime: string): string {
  const member = (typed: Typed, given: string, own: string): string =>
    unlessNull(typed.nullable, given, parsedCode(typed.type, given, own, runtime));
  const field = (each: StructField): string => {
    const key = quoted(each.name);
    const given = each.name in Object.prototype ? `${runtime}.ownField(fields, ${key})` : `(fields[${key}] ?? null)`;
    return `${propertyKey(each.name)}: ${member(each, given, `${path}.${each.name}`)}`;
  };
  switch (type.kind) {
    case "list":
      return `${runtime}.readList(${value}, ${quoted(path)}, (item) => ${member(type.item, "item", `${path}[]`)})`;
    case "struct":
      return `${runtime}.readStruct(${value}, ${quoted(path)}, (fields) => ({ ${type.fields.map(field).join(", ")} }))`;
    case "json":
      return `${runtime}.readNestedJson(${value})`;
    default: {
      const decoder = `${runtime}.read${HAS_NESTED_FORM.has(type.kind) ? "Nested" : ""}${capitalized(type.kind)}`;
      return scalarCode(type, decoder, value, path);
    }
  }
}

/** A number within a json value must stay a number. Beside one, the decoders refuse what may have been rounded. */
function keepsDigits(type: ColumnType): boolean {
  const kinds = scalarsIn(type).map(({ kind }) => kind);
  return (kinds.includes("bigint") || kinds.includes("decimal")) && !kinds.includes("json");
}

function cellCode({ name, type, stored }: Column, cell: string, runtime: string): string {
  if (isNested(type)) {
    const read = `(value) => ${parsedCode(type, "value", name, runtime)}`;
    return `${runtime}.readNested(${cell}, ${quoted(name)}, ${read}${keepsDigits(type) ? ", true" : ""})`;
  }
  const decoder = type.kind === "real" && !stored ? "Finite" : capitalized(type.kind);
  return scalarCode(type, `${runtime}.read${decoder}`, cell, name);
}

/** An object literal, so that all of a chain's rows share one shape and the engine can inline each cell's check. */
export function decoderCode(columns: readonly Column[], runtime: string, indent: string): string {
  if (!columns.length) return "() => ({})";
  const lines = columns.map((column, i) => {
    const code = unlessNull(column.nullable, `cells[${i}]`, cellCode(column, `cells[${i}]`, runtime));
    return `${indent}  ${propertyKey(column.name)}: ${code},\n`;
  });
  return `(cells) => ({\n${lines.join("")}${indent}})`;
}
