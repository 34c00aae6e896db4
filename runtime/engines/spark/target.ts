// Fits an insert to its table as that really is. Left alone, Spark writes null for a default that the table lacks or
// for an empty text in a partition column, and rounds a value for a column that is narrower than its declaration.
import type { Connection } from "../../contract/driver.js";
import { type Edit, edited } from "../../contract/edits.js";
import type { RawRow, Request } from "../../contract/request.js";
import { failure } from "../../contract/spark-writes.js";
import { quoteName } from "../../contract/spark.js";
import type { Mark, Statement } from "../../contract/statement.js";
import { asking } from "./own.js";
import { backingOf } from "./temporary.js";

export type TargetMark = Extract<Mark, { kind: "target" }>;

export const targetIn = ({ marks }: Statement): TargetMark | undefined => marks?.find((mark) => mark.kind === "target");

/** The lines of DESCRIBE from `start` to the next heading or blank one, by the column's name in lower case. */
function sectionOf(lines: readonly RawRow[], start: number): Map<string, { type: string; remark: string }> {
  const section = new Map<string, { type: string; remark: string }>();
  for (const [name, type, remark] of lines.slice(start)) {
    if (!type) break;
    section.set(String(name).toLowerCase(), { type: String(type), remark: String(remark) });
  }
  return section;
}

function sectionUnder(lines: readonly RawRow[], title: string): ReturnType<typeof sectionOf> {
  const heading = lines.findIndex(([name, type]) => name === title && !type);
  return sectionOf(lines, heading < 0 ? lines.length : heading + 1);
}

const ARRAY = /^array<(.*)>$/i;
const NUMBER = /^((tiny|small|big)?int|float|double|decimal\(.*\))$/i;

function mayRound(declared: string, actual: string): boolean {
  const [declaredItem, actualItem] = [declared, actual].map((type) => ARRAY.exec(type)?.[1]);
  if (declaredItem && actualItem) return mayRound(declaredItem, actualItem);
  if (declared === "TIMESTAMP") return actual === "date";
  // A FLOAT drops digits of a real, as is its purpose.
  if (declared === "DOUBLE" && actual === "float") return false;
  return NUMBER.test(declared) && NUMBER.test(actual) && declared.toLowerCase().replace(" ", "") !== actual;
}

function unrounded(cell: string, name: string, declared: string, actual: string): string {
  if (!mayRound(declared, actual)) return cell;
  const kept = `TRY_CAST(TRY_CAST(${cell} AS ${actual}) AS ${declared})`;
  const problem = `the column ${JSON.stringify(name)} is ${actual}, and cannot hold a value.`;
  return `IF(${kept} <=> ${cell}, ${cell}, ${failure("OVERFLOW", problem)})`;
}

/** A partition is a folder that is named for its value, and these two texts get the folder of null. */
function asPartition(cell: string, name: string): string {
  const problem = `the table is partitioned by ${JSON.stringify(name)}, where Spark would store an empty text as null.`;
  return `IF(${cell} IN ('', '__HIVE_DEFAULT_PARTITION__'), ${failure("CONSTRAINT", problem)}, ${cell})`;
}

function tableOf(connection: Connection, { name, schema }: TargetMark): string {
  if (schema !== undefined) return `${quoteName(schema)}.${quoteName(name)}`;
  return backingOf(connection, name) ?? quoteName(name);
}

export async function fittedToTable(connection: Connection, request: Request, target: TargetMark): Promise<Statement> {
  const { statement, signal } = request;
  const table = tableOf(connection, target);
  const lines = await asking(connection, signal)(`DESCRIBE TABLE EXTENDED ${table}`);
  const found = sectionOf(lines, 0);
  const defaults = sectionUnder(lines, "# Column Default Values");
  const partitions = sectionUnder(lines, "# Partition Information");

  const names = target.columns.map(([name]) => quoteName(name));
  const cells = target.columns.map((_, i) => `tc_new_${i}`);
  const values = target.columns.map(([name, declared], i) => {
    if (declared === "STRING" && partitions.has(name.toLowerCase())) return asPartition(cells[i]!, name);
    return unrounded(cells[i]!, name, declared, found.get(name.toLowerCase())?.type ?? "");
  });
  const edits: Edit[] = [{ ...target, text: `${table} (${names.join(", ")})\nSELECT ${values.join(", ")} FROM (` }];
  for (const mark of statement.marks!) {
    if (mark.kind !== "default") continue;
    const own = defaults.get(mark.column.toLowerCase())?.remark;
    edits.push({ ...mark, text: own === undefined ? mark.fallback : `(${own}\n)` });
  }
  const end = statement.text.length;
  edits.push({ start: end, end, text: `\n) AS tc_new (${cells.join(", ")})` });
  return edited(statement, edits);
}
