// `tidychain sql`
import { statSync } from "node:fs";
import { parseArgs } from "node:util";
import { compile, readableSql } from "../../compile.js";
import { locationOf, renderDiagnostics, renderWarning } from "../../diagnostics/render.js";
import { readFromDisk } from "../../read/project.js";
import { DIALECTS } from "../../dialects/index.js";
import { UsageError } from "../usage.js";

const HELP = `Prints the SQL of each chain in the files, without running them.

Usage: tidychain sql [OPTIONS] FILE...

Options:
  -d, --dialect NAME  For this engine, and not those in package.json; may be repeated.
                      One of: ${Object.keys(DIALECTS).join(", ")}
      --json          Print a list of { at, dialect, sql }
  -h, --help          Show this help

SQL that depends on run-time values is shown with every optional step in, and with the first of every other choice.

Exit code: 0 on success, 1 if a chain has errors, 2 for bad usage.`;

const OPTIONS = {
  dialect: { type: "string", short: "d", multiple: true },
  json: { type: "boolean" },
  help: { type: "boolean", short: "h" },
} as const;

function readSource(path: string): string {
  const text = readFromDisk(path);
  if (text !== undefined) return text;
  const stats = statSync(path, { throwIfNoEntry: false });
  throw new UsageError(
    `${path} ${stats?.isDirectory() ? "is a folder" : stats ? "cannot be read" : "does not exist"}.`,
  );
}

/** The disk, as if each package.json asked for these dialects. */
const readingWith = (dialects: readonly string[]) => (path: string) => {
  const text = readFromDisk(path);
  if (!/[\\/]package\.json$/.test(path)) return text;
  // A file outside every package gets the setting from the root.
  if (text === undefined && !/^(\w:)?[\\/]package\.json$/.test(path)) return text;
  try {
    const manifest = JSON.parse(text?.trim() ?? "{}") as { tidychain?: object };
    return JSON.stringify({ ...manifest, tidychain: { ...manifest.tidychain, dialects } });
  } catch {
    return text;
  }
};

/** Runs the command with the arguments after its name, and gives the exit code. */
export async function sqlCommand(args: string[]): Promise<number> {
  const { values: flags, positionals: paths } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  if (flags.help) {
    console.log(HELP);
    return 0;
  }
  if (!paths.length) throw new UsageError("Name at least one file.");
  const unknown = flags.dialect?.find((name) => !Object.hasOwn(DIALECTS, name));
  if (unknown !== undefined) {
    throw new UsageError(`Unknown dialect '${unknown}'. There are: ${Object.keys(DIALECTS).join(", ")}.`);
  }

  const sources = paths.map((path) => [path, readSource(path)] as const);
  const compilations = sources.map(([path, text]) =>
    compile(path, text, { readFile: flags.dialect && readingWith(flags.dialect) }),
  );
  const chains = compilations.flatMap((each) => each.chains);
  const statements = chains.flatMap((chain) =>
    readableSql(chain).map((statement) => ({ at: locationOf(chain.span, process.cwd()), ...statement })),
  );
  if (flags.json) console.log(JSON.stringify(statements, null, 2));
  else if (statements.length) {
    console.log(statements.map(({ at, dialect, sql }) => `-- ${at} (${dialect})\n${sql};`).join("\n\n"));
  }

  for (const warning of compilations.flatMap((each) => each.warnings)) console.error(renderWarning(warning));
  const diagnostics = compilations.flatMap((each) => each.diagnostics);
  if (diagnostics.length) console.error(renderDiagnostics(diagnostics));
  else if (!chains.length) console.error(`There is no chain in ${paths.join(", ")}.`);
  return diagnostics.length ? 1 : 0;
}
