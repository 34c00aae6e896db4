// `tidychain emit`
import { statSync } from "node:fs";
import { relative, resolve, sep } from "node:path";
import { parseArgs } from "node:util";
import { Sources } from "../check/sources.js";
import { nextChange } from "../check/watch.js";
import { renderDiagnostics, renderWarning } from "../../diagnostics/render.js";
import { EmitError, generate } from "./generate.js";
import { applyChanges, changesFor } from "./output.js";
import { UsageError } from "../usage.js";

const HELP = `Writes plain TypeScript with the chains compiled, for tools that take no plugin.

Usage:
  tidychain emit [FOLDER] --out DIR  Copy all of FOLDER to DIR, and build or run DIR
  tidychain emit [FOLDER]            Write name.gen.ts beside each name.ts or name.chain with chains, and import that

FOLDER defaults to src. Only files that an earlier run wrote are ever replaced or removed.

Options:
  -o, --out DIR  Where the copy goes
      --check    Write nothing, and fail if the output is not what would be written
  -w, --watch    Write again after each change
  -h, --help     Show this help

Exit code: 0 on success, 1 if a chain has errors or --check finds stale output, 2 if the command could not do its work.`;

const OPTIONS = {
  out: { type: "string", short: "o" },
  check: { type: "boolean" },
  watch: { type: "boolean", short: "w" },
  help: { type: "boolean", short: "h" },
} as const;

const shown = (path: string): string => relative(process.cwd(), path) || ".";

function emit(folder: string, out: string | undefined, check: boolean, sources: Sources): number {
  const { files, diagnostics, warnings, notes } = generate(folder, out, sources);
  for (const warning of new Set(warnings.map((each) => renderWarning(each)))) console.error(warning);
  if (diagnostics.length) {
    // A schema's error is met by each file that reads the schema.
    console.error([...new Set(diagnostics.map((each) => renderDiagnostics([each])))].join("\n\n"));
    return 1;
  }
  const changes = changesFor(files, folder, out);
  if (check) {
    for (const { path, kind } of changes) console.error(`${shown(path)} is ${kind}.`);
    if (changes.length) console.error("Run tidychain emit without --check.");
    return changes.length ? 1 : 0;
  }
  for (const note of notes) console.error(note);
  applyChanges(changes);
  const written = changes.filter(({ path }) => files.has(path)).length;
  const removed = changes.filter(({ content }) => !content).length;
  console.log(`${written} written, ${files.size - written} unchanged, ${removed} removed.`);
  return 0;
}

export async function emitCommand(args: string[]): Promise<number> {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  if (values.help) {
    console.log(HELP);
    return 0;
  }
  if (positionals.length > 1) throw new UsageError("It takes one folder.");
  if (values.check && values.watch) throw new UsageError("--check and --watch do not go together.");
  const folder = resolve(positionals[0] ?? "src");
  const out = values.out === undefined ? undefined : resolve(values.out);
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    throw new UsageError(`There is no folder ${shown(folder)}. Name the one that holds the sources.`);
  }
  if (out !== undefined && (folder + sep).startsWith(out + sep)) {
    throw new UsageError(`--out must not be, or hold, the sources in ${shown(folder)}.`);
  }
  const isOutput = (path: string): boolean =>
    out === undefined ? /\.gen\.[\w.]+$/.test(path) : path.startsWith(out + sep);
  for (;;) {
    const sources = new Sources();
    let code = 2;
    try {
      code = emit(folder, out, Boolean(values.check), sources);
    } catch (error) {
      if (!(error instanceof EmitError)) throw error;
      console.error(`tidychain emit: ${error.message}`);
    }
    if (!values.watch) return code;
    const change = nextChange(sources, [folder], (path) => !isOutput(path));
    console.log("Watching for changes.");
    await change;
  }
}
