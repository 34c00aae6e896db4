// `file(...)` on Spark: asks the cluster what the Parquet files hold. Only chains that have such a source import this.
import { typeOfSpec, type TypeSpec } from "../../contract/column-types.js";
import { hasCode } from "../../contract/errors.js";
import { type FileSpec, formatOf } from "../../contract/files.js";
import { quoteName } from "../../contract/spark.js";
import type { FileReader } from "../../engines/spark/files.js";
import type { Ask } from "../../engines/spark/own.js";
import { matchNames, mismatchOf } from "../names.js";
import { refuseFile } from "../spec.js";
import { converted, memberProbes } from "./convert.js";

/** Without the option, Spark would take one file's types for those of all. */
const tableAt = (placeholder: string): string => `IDENTIFIER(${placeholder}) WITH ('mergeSchema' = 'true') AS parquet`;

/** Spark reads this as a name, and so nothing in the path can become SQL. */
const identifierOf = (path: string): string => `parquet.${quoteName(path)}`;

const CAUSES: Readonly<Record<string, string>> = {
  PATH_NOT_FOUND: "The cluster has no such file. A path is the server's, and not this machine's.",
  FAILED_TO_CREATE_PLAN_FOR_DIRECT_QUERY:
    "Spark finds no Parquet there that it can read, or the files give one column different types.",
};

/** The name and the type of each item, as Spark spells them. */
async function describe(path: string, items: readonly string[], ask: Ask): Promise<(readonly [string, string])[]> {
  try {
    const rows = await ask(`DESCRIBE QUERY SELECT ${items.join(", ")} FROM ${tableAt(":p1")}`, identifierOf(path));
    return rows.map(([name, type]) => [String(name), String(type)]);
  } catch (error) {
    if (!hasCode(error, "DATABASE")) throw error;
    return refuseFile(path, CAUSES[error.engineCode ?? ""] ?? error.message);
  }
}

function requireReadable(path: string, spec: FileSpec): void {
  const format = spec.format ?? formatOf(path) ?? "parquet";
  if (format !== "parquet") refuseFile(path, `On Spark, file() reads only Parquet, and not ${format}.`);
  // Spark takes it for one star, and would leave out the files that lie deeper.
  if (path.includes("**")) refuseFile(path, "Spark has no ** in a glob. Write a * for each level, or name the folder.");
}

async function select(path: string, spec: FileSpec, ask: Ask, bind: (text: string) => string): Promise<string> {
  requireReadable(path, spec);
  const found = await describe(path, ["*"], ask);
  const names = found.map(([name]) => name);
  const mismatch = mismatchOf(spec.columns, names);
  if (mismatch) refuseFile(path, mismatch);

  const sqlOf = (name: string): string => `parquet.${quoteName(name)}`;
  const columns = matchNames(spec.columns, names).map(([position], i) => {
    const column = spec.columns[i]!;
    const declared: TypeSpec = column.nested ?? column;
    return { name: column.name, type: typeOfSpec(declared), sql: sqlOf(names[position!]!) };
  });
  const types = new Map(found.map(([name, type]) => [sqlOf(name), type]));
  const probes = columns.flatMap(({ sql, type }) => memberProbes(sql, type));
  const members = probes.length ? await describe(path, probes, ask) : [];
  members.forEach(([, type], i) => types.set(probes[i]!, type));

  const items = columns.map(({ name, type, sql }) => {
    const value = converted({ sql, probe: sql, label: name, depth: 1 }, type, { path, types });
    return `${value} AS ${quoteName(name)}`;
  });
  if (spec.inOrder) items.push("_metadata.file_path AS tc_path", "_metadata.row_index AS tc_row");
  return `SELECT ${items.join(", ")} FROM ${tableAt(bind(identifierOf(path)))}`;
}

export const sparkFileReader: FileReader = { name: "TIDYCHAIN_FILE", select };
