// `tidychain pull data.csv`
import { basename, dirname, resolve } from "node:path";
import { openBackend } from "../../../../runtime/connect.js";
import { fileColumnOf, type FileOptions } from "../../../../runtime/contract/files.js";
import { plain } from "../../../../runtime/contract/request.js";
import { TidychainError } from "../../../../runtime/contract/errors.js";
import { formatOf } from "../../../../runtime/contract/files.js";
import { findFiles } from "../../../../runtime/files/find.js";
import { askingAbout, selectFiles } from "../../../../runtime/files/reader.js";
import { type Ask, refuseFile } from "../../../../runtime/files/spec.js";
import { identifiersFor, stringLiteral, visible } from "../names.js";
import { BUILDERS, buildersOf, columnLines, OTHER_IMPORTS } from "../schema-source.js";
import { inspectCsv, inspectWorkbook } from "./csv.js";
import type { FoundFile } from "./found.js";
import { inspectJson, inspectParquet } from "./typed.js";

/** Whether an argument names data files, and not a database. */
export const isDataPath = (argument: string): boolean => !/^\w\w+:/.test(argument) && formatOf(argument) !== undefined;

const INSPECTORS = { csv: inspectCsv, parquet: inspectParquet, json: inspectJson, xlsx: inspectWorkbook };

export interface PullOptions {
  readonly camelCase?: boolean;
  /** Those that the user has given, and that need no guess. */
  readonly options?: FileOptions;
  /** Variables that are in use. */
  readonly taken?: readonly string[];
  /** Leaves out the trial read of the files. */
  readonly skipsCheck?: boolean;
}

export interface DeclaredFile {
  readonly name: string;
  /** `export const name = chain(file(...));` */
  readonly declaration: string;
  readonly builders: readonly string[];
  /** What a person should look at. */
  readonly warnings: readonly string[];
}

async function inspect(pattern: string, { options = {}, skipsCheck }: PullOptions, ask: Ask): Promise<FoundFile> {
  const paths = await findFiles(pattern, ask);
  const format =
    options.format ??
    formatOf(paths[0]!) ??
    refuseFile(pattern, "Its name does not say what it is. Add --set format=csv, or parquet, json or xlsx.");
  const found = await INSPECTORS[format](paths, options, ask);
  if (!found.columns.length) refuseFile(pattern, "It has no columns.");
  if (skipsCheck) return found;
  const columns = found.columns.map(({ name, nullable, spec }) => fileColumnOf(name, { ...spec, nullable }));
  try {
    await selectFiles(pattern, { ...found.options, columns }, ask, () => "");
    return found;
  } catch (error) {
    // Only a person can settle what is ambiguous, and the declaration is the place to do it.
    if (!(error instanceof TidychainError && error.code === "BAD_FILE")) throw error;
    return { ...found, notes: [...found.notes, error.message] };
  }
}

function stemOf(pattern: string): string {
  const stem = basename(pattern)
    .replace(/\.\w+(\.gz)?$/i, "")
    .replace(/[-_ ]*[*?[].*/, "");
  return stem || basename(resolve(dirname(pattern.replace(/[*?[].*/, "x")))) || "data";
}

function declarationOf(
  pattern: string,
  { columns, options, notes }: FoundFile,
  name: string,
  camelCase: boolean,
): string {
  const keys = identifiersFor(
    columns.map((column) => column.name),
    camelCase,
  );
  const spell = (value: unknown): string => {
    if (Array.isArray(value)) return `[${value.map(spell).join(", ")}]`;
    if (typeof value !== "object") return typeof value === "string" ? stringLiteral(value) : JSON.stringify(value);
    const keyOf = (name: string): string => keys[columns.findIndex((column) => column.name === name)]!;
    const entries = Object.entries(value!).map(([name, each]) => `${keyOf(name)}: ${spell(each)}`);
    return `{ ${entries.join(", ")} }`;
  };
  const settings = Object.entries(options).map(([key, value]) => `$${key}: ${spell(value)}`);
  return [
    ...notes.map((note) => `// CHECK ${visible(note)}`),
    `export const ${name} = chain(file(${stringLiteral(pattern)}, {`,
    ...columns.flatMap((column, index) => columnLines(column, keys[index]!)),
    settings.length ? `}, { ${settings.join(", ")} }));` : "}));",
  ].join("\n");
}

/** Declares each path or glob as a source. */
export async function declareFiles(patterns: readonly string[], settings: PullOptions): Promise<DeclaredFile[]> {
  const { camelCase = false, taken = [] } = settings;
  const backend = await openBackend("duckdb::memory:");
  const ask: Ask = async (text, ...values) => (await backend.session.run(plain(text, ...values))).rows;
  const found: FoundFile[] = [];
  try {
    for (const pattern of patterns) found.push(await inspect(pattern, settings, askingAbout(pattern, ask)));
  } finally {
    await backend.close();
  }
  const names = identifiersFor(patterns.map(stemOf), camelCase, [...BUILDERS, ...OTHER_IMPORTS, "file", ...taken]);
  return found.map((each, index) => ({
    name: names[index]!,
    declaration: declarationOf(patterns[index]!, each, names[index]!, camelCase),
    builders: each.columns.flatMap(({ spec }) => buildersOf(spec)),
    warnings: [...each.notes, ...each.columns.flatMap(({ name, flag }) => (flag ? `${name}: ${flag}.` : []))].map(
      visible,
    ),
  }));
}

/** A TypeScript module of those declarations. */
export async function pullFiles(
  patterns: readonly string[],
  settings: PullOptions = {},
): Promise<{ source: string; warnings: string[] }> {
  const declared = await declareFiles(patterns, settings);
  const builders = new Set(declared.flatMap((each) => each.builders));
  const head = [
    "// Written by `tidychain pull`. A relative path starts from the folder that the application runs in.",
    `import { ${[...builders].sort().join(", ")} } from "tidychain";`,
    'import { chain } from "tidychain/macro";',
  ];
  return {
    source: `${[head.join("\n"), ...declared.map(({ declaration }) => declaration)].join("\n\n")}\n`,
    warnings: declared.flatMap(({ warnings }) => warnings),
  };
}
