// Parquet from any engine. The rows go to a temporary file of JSON lines, which a DuckDB of its own converts.
import type * as DuckDb from "@duckdb/node-api";
import { type ColumnType, typeOfSpec, type TypeSpec } from "../../contract/column-types.js";
import { loadPackage } from "../../contract/packages.js";
import { fail } from "../../contract/errors.js";
import { quoteName, quoteText } from "../../engines/storage.js";
import { fs, os, paths } from "../builtins.js";
import { literally } from "../find.js";
import { type Columns, piecesOf, type Row, toJson } from "./text.js";

const MAX_DECIMAL_DIGITS = 38;
const DEFAULT_OBJECT_BYTES = 2 ** 24;

const TYPE_NAMES = {
  text: "VARCHAR",
  enum: "VARCHAR",
  uuid: "UUID",
  integer: "BIGINT",
  bigint: "BIGINT",
  real: "DOUBLE",
  boolean: "BOOLEAN",
  date: "DATE",
  timestamp: "TIMESTAMPTZ",
  json: "JSON",
};

/** How the values of one column, item or field get to DuckDB. */
interface Carrier {
  /** Gives what DuckDB reads as the value, once that is written as JSON. The value is not null. */
  readonly encode: (value: unknown) => unknown;
  /** To be asked after the last value. `bytes` is the name for the type of bytes. */
  readonly typeName: (bytes: string) => string;
}

const carry = ({ encode }: Carrier, value: unknown): unknown => (value === null ? null : encode(value));

/** DuckDB's names ignore case, and it would rename the second of two. */
function refuseTwins(names: readonly string[]): void {
  const folded = names.map((name) => name.toLowerCase());
  const twin = names.find((_, index) => folded.indexOf(folded[index]!) < index);
  if (twin) fail("BAD_VALUE", `Parquet cannot take two names that differ only in case. Rename "${twin}".`);
}

function decimalCarrier(precision = MAX_DECIMAL_DIGITS, knownScale = 0): Carrier {
  // Where a run-time value chose the digits, the longest fraction shows them.
  let scale = knownScale;
  return {
    encode(value) {
      scale = Math.max(scale, (value as string).split(".")[1]?.length ?? 0);
      return value;
    },
    typeName: () => `DECIMAL(${Math.min(precision, MAX_DECIMAL_DIGITS)}, ${scale})`,
  };
}

function carrierOf(type: ColumnType): Carrier {
  switch (type.kind) {
    case "decimal":
      return decimalCarrier(type.precision, type.scale);
    case "bytes":
      return {
        encode: (value) =>
          Buffer.from(value as Uint8Array)
            .toString("hex")
            .replace(/../g, "\\x$&"),
        typeName: (bytes) => bytes,
      };
    case "list": {
      const item = carrierOf(type.item.type);
      return {
        encode: (value) => (value as unknown[]).map((each) => carry(item, each)),
        typeName: (bytes) => `${item.typeName(bytes)}[]`,
      };
    }
    case "struct": {
      refuseTwins(type.fields.map(({ name }) => name));
      const fields = type.fields.map((field) => [field.name, carrierOf(field.type)] as const);
      return {
        encode: (value) =>
          Object.fromEntries(fields.map(([name, field]) => [name, carry(field, (value as Row)[name])])),
        typeName: (bytes) =>
          `STRUCT(${fields.map(([name, field]) => `${quoteName(name)} ${field.typeName(bytes)}`).join(", ")})`,
      };
    }
    default: {
      const name = TYPE_NAMES[type.kind];
      return { encode: (value) => value, typeName: () => name };
    }
  }
}

async function convert(client: typeof DuckDb, sql: string, folder: string, signal?: AbortSignal): Promise<void> {
  const instance = await client.DuckDBInstance.create(":memory:", { temp_directory: folder, threads: "1" });
  const connection = await instance.connect();
  const interrupt = (): void => connection.interrupt();
  signal?.addEventListener("abort", interrupt);
  try {
    signal?.throwIfAborted();
    await connection.run(sql);
  } catch (error) {
    signal?.throwIfAborted();
    fail("BAD_FILE", `The rows cannot be written as Parquet: ${(error as Error).message.split("\n")[0]}`);
  } finally {
    signal?.removeEventListener("abort", interrupt);
    connection.closeSync();
    instance.closeSync();
  }
}

export async function writeParquet(
  path: string,
  columns: Columns,
  rows: AsyncIterable<Row>,
  signal?: AbortSignal,
): Promise<void> {
  refuseTwins(columns.map(([name]) => name));
  const client = await loadPackage<typeof DuckDb>("@duckdb/node-api", "@duckdb/node-api", "For Parquet, the package");
  const carriers = columns.map(([, type, spec]) =>
    carrierOf(typeOfSpec((spec ? JSON.parse(spec) : { type: type.replace("?", "") }) as TypeSpec)),
  );
  let longest = 0;
  const lineOf = (row: Row): string => {
    const cells = columns.map(([name], index) => `"c${index}":${toJson(carry(carriers[index]!, row[name]))}`);
    const line = `{${cells.join(",")}}\n`;
    longest = Math.max(longest, line.length);
    return line;
  };

  const folder = await fs().promises.mkdtemp(paths().join(os().tmpdir(), "tidychain-"));
  try {
    const lines = paths().join(folder, "rows.jsonl");
    await fs().promises.writeFile(lines, piecesOf(rows, { head: "", row: lineOf, foot: "" }));
    // Only a cast from text reads the escapes of bytes.
    const types = carriers.map(({ typeName }, index) => `c${index}: ${quoteText(typeName("VARCHAR"))}`);
    const items = columns.map(
      ([name], index) => `c${index}::${carriers[index]!.typeName("BLOB")} AS ${quoteName(name)}`,
    );
    const source =
      `read_json(${quoteText(literally(lines))}, format = 'newline_delimited', hive_partitioning = false, ` +
      `columns = {${types.join(", ")}}, maximum_object_size = ${Math.max(DEFAULT_OBJECT_BYTES, 3 * longest)})`;
    const copy = `COPY (SELECT ${items.join(", ")} FROM ${source}) TO ${quoteText(path)} (FORMAT parquet, USE_TMP_FILE false)`;
    await convert(client, copy, folder, signal);
  } finally {
    await fs().promises.rm(folder, { recursive: true, force: true });
  }
}
