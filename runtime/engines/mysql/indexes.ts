// An index holds 3,072 bytes of a row, and cannot hold all of a LONGTEXT or a LONGBLOB.
import { LOWER_CASE_COLUMN } from "../../contract/mysql.js";
import type { ColumnSpec } from "../../schema/column.js";
import { withoutTrigrams } from "../indexes.js";
import type { Target, TargetColumn } from "../storage.js";
import { quote } from "./spelling.js";

/** Characters of four bytes, with room left for a few short columns. */
const INDEX_LENGTH = 750;
/** Four such columns fit an index. */
const KEY_LENGTH = 191;

/** The characters that a column of text may have, if a key or a unique index has to hold all of them. */
export function boundOf({
  primaryKey,
  uniqueAmong,
}: ColumnSpec & Pick<TargetColumn, "uniqueAmong">): number | undefined {
  if (primaryKey) return KEY_LENGTH;
  return uniqueAmong && Math.floor(INDEX_LENGTH / uniqueAmong);
}

/** MariaDB cannot index an expression. Both it and MySQL can index a hidden column that computes one. */
export function addIndexes(target: Target): string[] {
  const hidden = new Map<string, string>();
  const indexes = withoutTrigrams(target).map(({ unique, parts }) => {
    const spelled = parts.map(({ field, form }) => {
      const position = target.columns.findIndex(({ name }) => name === field);
      const column = target.columns[position]!;
      const name = quote(form ? LOWER_CASE_COLUMN + position : field);
      if (form) hidden.set(name, `${target.storage.typeOf(column)} AS (LOWER(${quote(field)})) VIRTUAL INVISIBLE`);
      if (unique || (column.type !== "text" && column.type !== "bytes")) return name;
      return `${name}(${Math.min(Math.floor(INDEX_LENGTH / parts.length), boundOf(column) ?? KEY_LENGTH)})`;
    });
    return `ADD ${unique ? "UNIQUE " : ""}INDEX (${spelled.join(", ")})`;
  });
  const columns = [...hidden].map(([name, definition]) => `ADD COLUMN ${name} ${definition}`);
  return [columns, indexes]
    .filter((list) => list.length)
    .map((list) => `ALTER TABLE ${target.sqlName} ${list.join(", ")}`);
}
