import type { Column } from "../plan/expr.js";
import { propertyKey, quoted, quotedList } from "./javascript.js";

function cellCode({ name, type, nullable, stored }: Column, cell: string, runtime: string): string {
  const args = [cell, quoted(name)];
  if (type.kind === "enum") args.push(quotedList(type.labels));
  if (type.kind === "decimal" && type.scale !== undefined) args.push(String(type.scale));
  const decoder = type.kind === "real" && !stored ? "Finite" : type.kind[0]!.toUpperCase() + type.kind.slice(1);
  return `${nullable ? `${cell} === null ? null : ` : ""}${runtime}.read${decoder}(${args.join(", ")})`;
}

/** An object literal, so that all of a chain's rows share one shape and the engine can inline each cell's check. */
export function decoderCode(columns: readonly Column[], runtime: string, indent: string): string {
  if (!columns.length) return "() => ({})";
  const lines = columns.map(
    (column, i) => `${indent}  ${propertyKey(column.name)}: ${cellCode(column, `cells[${i}]`, runtime)},\n`,
  );
  return `(cells) => ({\n${lines.join("")}${indent}})`;
}
