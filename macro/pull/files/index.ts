// `tidychain pull data.csv`
import { basename, dirname, resolve } from "node:path";
import { openBackend } from "../../../runtime/connect.js";
import { fileColumnOf } from "../../../runtime/contract/files.js";
import { plain } from "../../../runtime/contract/request.js";
import { TidychainError } from "../../../runtime/contract/errors.js";
import { findFiles, formatOf } from "../../../runtime/files/find.js";
import { askingAbout, selectFiles } from "../../../runtime/files/reader.js";
import { type Ask, refuseFile } from "../../../runtime/files/spec.js";
import { identifiersFor, stringLiteral, visible } from "../names.js";
import { BUILDERS, buildersOf, columnLines, OTHER_IMPORTS } from "../schema-source.js";
import { inspectCsv } from "./csv.js";
import type { FoundFile } from "./found.js";
import { inspectJson, inspectParquet } from "./typed.js";

/** Whether an argument names data files, and not a database. */
export const isDataPath = (argument: string): boolean => !/^\w\w+:/.test(argument) && formatOf(argument) !== undefined;

const INSPECTORS = { csv: inspectCsv, parquet: inspectParquet, json: inspectJson };

async function inspect(pattern: string, ask: Ask): Promise<FoundFile> {
  const found = await INSPECTORS[formatOf(pattern)!](await findFiles(pattern, ask), {}, ask);
  if (!found.columns.length) refuseFile(pattern, "It has no columns.");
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

/** A TypeScript module that declares each path or glob as a source, and what a person should look at in it. */
export async function pullFiles(
  patterns: readonly string[],
  camelCase: boolean,
): Promise<{ source: string; warnings: string[] }> {
  const backend = await openBackend("duckdb::memory:");
  const ask: Ask = async (text, ...values) => (await backend.session.run(plain(text, ...values))).rows;
  const found: FoundFile[] = [];
  try {
    for (const pattern of patterns) found.push(await inspect(pattern, askingAbout(pattern, ask)));
  } finally {
    await backend.close();
  }
  const names = identifiersFor(patterns.map(stemOf), camelCase, [...BUILDERS, ...OTHER_IMPORTS, "file"]);
  const builders = new Set(found.flatMap(({ columns }) => columns.flatMap(({ spec }) => buildersOf(spec))));
  const head = [
    "// Written by `tidychain pull`. A relative path starts from the folder that the application runs in.",
    `import { ${[...builders].sort().join(", ")} } from "tidychain";`,
    'import { chain } from "tidychain/macro";',
  ];
  const declarations = found.map((each, index) => declarationOf(patterns[index]!, each, names[index]!, camelCase));
  const flagged = found.flatMap(({ columns }) =>
    columns.filter(({ flag }) => flag).map(({ name, flag }) => `${name}: ${flag}.`),
  );
  return {
    source: `${[head.join("\n"), ...declarations].join("\n\n")}\n`,
    warnings: [...found.flatMap(({ notes }) => notes), ...flagged].map(visible),
  };
}
