// `tidychain pull`
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { parseArgs } from "node:util";
import type { Catalog } from "./catalog.js";
import { declarationsIn } from "./declarations.js";
import { differencesBetween } from "./differences.js";
import { isDataPath, pullFiles } from "./files/index.js";
import { introspect } from "./introspect.js";
import { schemaSource, warningsOf } from "./schema-source.js";
import { type Selection, selectionOf } from "./selection.js";
import { FILE_FLAGS, FILE_FLAGS_HELP, fileOptionsOf } from "../file-flags.js";
import { plural } from "../usage.js";

const USUAL_FILES = ["schema.ts", "src/schema.ts", "src/db/schema.ts", "db/schema.ts"];

const HELP = `Writes table declarations from a live database, or compares them with it.

Usage:
  tidychain pull [URL] [--out FILE]
  tidychain pull --check [URL] [FILE]
  tidychain pull DATA... [--out FILE]

URL defaults to $DATABASE_URL. The database is only read.
DATA is a CSV, Parquet, JSON or .xlsx file, or a glob in quotes. It is declared as a file() source, for DuckDB.

Options:
  -o, --out FILE     Write to FILE and not to standard output
  -f, --force        Replace FILE if it exists and differs
      --camel-case   Name tables and columns in camelCase, keeping the database's names in .named()
  -s, --schema NAME  Only this schema; may be repeated
  -t, --table NAME   Only this table or view; may be repeated
      --check        List how the declarations in FILE differ from the database.
                     FILE defaults to the first of: ${USUAL_FILES.join(", ")}
${FILE_FLAGS_HELP}
  -h, --help         Show this help

Exit code: 0 on success, 1 if --check finds differences, 2 if the command could not do its work.`;

const OPTIONS = {
  out: { type: "string", short: "o" },
  force: { type: "boolean", short: "f" },
  "camel-case": { type: "boolean" },
  schema: { type: "string", short: "s", multiple: true },
  table: { type: "string", short: "t", multiple: true },
  check: { type: "boolean" },
  ...FILE_FLAGS,
  help: { type: "boolean", short: "h" },
} as const;

function save(path: string, source: string, force: boolean): void {
  const old = existsSync(path) ? readFileSync(path, "utf8") : "";
  if (old === source) return;
  if (old && !force) {
    throw new Error(`${path} exists and would change. See how with --check, or replace it with --force.`);
  }
  mkdirSync(dirname(path), { recursive: true });
  // A full disk or a watcher must never meet half a file.
  writeFileSync(`${path}.${process.pid}.tmp`, source);
  renameSync(`${path}.${process.pid}.tmp`, path);
}

function write(catalog: Catalog, selection: Selection, flags: Flags): number {
  const tables = catalog.tables.filter(selection.includes);
  const [unmatched] = selection.unmatched(catalog.tables);
  if (unmatched) throw new Error(unmatched);
  if (!tables.length) throw new Error("The database has no tables or views. Check the URL.");
  const source = schemaSource(tables, !!flags["camel-case"]);
  if (flags.out) save(flags.out, source, !!flags.force);
  else process.stdout.write(source);
  for (const warning of warningsOf(tables)) console.error(`warning: ${warning}`);
  if (flags.out) console.error(`Declared ${plural(tables.length, "table")} in ${flags.out}.`);
  return 0;
}

async function writeFiles(patterns: readonly string[], flags: Flags): Promise<number> {
  if (flags.check || flags.schema || flags.table) {
    throw new Error("--check, --schema and --table are for databases. A file is checked each time that it is read.");
  }
  const { source, warnings } = await pullFiles(patterns, {
    camelCase: flags["camel-case"],
    options: fileOptionsOf(flags),
  });
  if (flags.out) save(flags.out, source, !!flags.force);
  else process.stdout.write(source);
  for (const warning of warnings) console.error(`warning: ${warning}`);
  if (flags.out) console.error(`Declared ${plural(patterns.length, "source")} in ${flags.out}.`);
  return 0;
}

function check(catalog: Catalog, selection: Selection, file: string): number {
  const declarations = declarationsIn(file);
  const [unmatched] = selection.unmatched([...catalog.tables, ...declarations]);
  if (unmatched) throw new Error(unmatched);
  const differences = differencesBetween(declarations, catalog, selection.includes);
  for (const difference of differences) console.log(difference);
  const count = differences.length;
  console.log(
    count ? `${file} has ${plural(count, "difference")} from the database.` : `${file} matches the database.`,
  );
  return count ? 1 : 0;
}

const parse = (args: string[]): ReturnType<typeof parseArgs<{ options: typeof OPTIONS; allowPositionals: true }>> =>
  parseArgs({ args, options: OPTIONS, allowPositionals: true });

type Flags = ReturnType<typeof parse>["values"];

async function pull(args: string[]): Promise<number> {
  const { values: flags, positionals } = parse(args);
  if (flags.help) {
    console.log(HELP);
    return 0;
  }
  const isSourceFile = (argument: string): boolean => /\.[cm]?[jt]sx?$/.test(argument) && !/^\w\w+:/.test(argument);
  const files = [...positionals.filter(isSourceFile), ...(flags.out ? [flags.out] : [])];
  const [url = process.env.DATABASE_URL, ...extra] = positionals.filter((argument) => !isSourceFile(argument));
  if (url && (fileOptionsOf(flags).format || [url, ...extra].every(isDataPath)) && files.length <= 1) {
    return writeFiles([url, ...extra], { ...flags, out: files[0] });
  }
  if (extra.length || files.length > 1) {
    throw new Error("Give one URL and at most one file. See tidychain pull --help.");
  }
  if (!url) throw new Error("Give the database's URL, or set DATABASE_URL. See tidychain pull --help.");
  const file = files[0] ?? (flags.check ? USUAL_FILES.find((path) => existsSync(path)) : undefined);
  if (flags.check && !(file && existsSync(file))) {
    throw new Error(
      file ? `${file} does not exist.` : "Name the file to check, as in: tidychain pull --check schema.ts",
    );
  }
  const selection = selectionOf(flags.schema, flags.table);
  const catalog = await introspect(url, (table) => !flags.check && selection.includes(table));
  return flags.check && file ? check(catalog, selection, file) : write(catalog, selection, { ...flags, out: file });
}

/** Runs the command with the arguments after its name, and gives the exit code. */
export async function pullCommand(args: string[]): Promise<number> {
  try {
    return await pull(args);
  } catch (error) {
    console.error(`tidychain pull: ${(error as Error).message}`);
    return 2;
  }
}
