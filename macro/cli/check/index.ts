// `tidychain check`
import { statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { checkerFor } from "./installed.js";
import { countErrors, countWarnings, formatFindings, summaryOf } from "./report.js";
import { type CheckOptions, runCheck } from "./run.js";
import { nextChange } from "./watch.js";
import { ts } from "../../typescript.js";
import { UsageError } from "../usage.js";

const HELP = `Type-checks the project and its chains, in place of tsc --noEmit.

Usage: tidychain check [OPTIONS]

It uses the project's own tsconfig.json and TypeScript (5, 6 or 7), and writes no file.

Options:
  -p, --project PATH      A tsconfig.json, or its folder. The default is the nearest one
  -b, --build [PATH]      Also check the projects that it refers to. One with no files of its own always does
  -w, --watch             Check again after each change
      --fail-on-warnings  Exit with 1 if a chain has a warning
      --pretty [false]    Colours and source lines. The default in a terminal
      --runExternalCode   Let TypeScript 7 run content mappers other than tidychain's
  -h, --help              Show this help

Any other compiler option of tsc, such as --strict, overrides that of tsconfig.json.

Exit code: 0 on success, 1 if there are errors, 2 for bad usage.`;

const OWN_FLAGS = {
  build: ["-b", "--build"],
  runExternalCode: ["--runExternalCode"],
  failOnWarnings: ["--fail-on-warnings"],
};

/** Flags of tsc that ask for something other than a check. */
const OTHER_JOBS = ["init", "version", "showConfig", "listFilesOnly", "all"];

interface Invocation extends CheckOptions {
  readonly watch: boolean;
  readonly failOnWarnings: boolean;
  readonly pretty: boolean;
}

function configAt(given: string | undefined): string {
  const path = resolve(given ?? ts.findConfigFile(process.cwd(), ts.sys.fileExists) ?? ".");
  const config = statSync(path, { throwIfNoEntry: false })?.isDirectory() ? join(path, "tsconfig.json") : path;
  if (ts.sys.fileExists(config)) return config;
  throw new UsageError(given ? `There is no ${config}.` : "There is no tsconfig.json in this folder or above it.");
}

/** The options as a tsconfig.json has them. The parser turns names into its own version's numbers and files. */
function overridesOf(options: ts.CompilerOptions, args: readonly string[]): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(options).map(([name, value]) => {
      const flags = [`--${name.toLowerCase()}`, ...({ target: ["-t"], module: ["-m"] }[name] ?? [])];
      const given = args[args.findLastIndex((arg) => flags.includes(arg.toLowerCase())) + 1]!;
      if (Array.isArray(value)) return [name, given.split(",")];
      return [name, typeof value === "number" && !/^\d+$/.test(given) ? given : (value ?? null)];
    }),
  );
}

function invocationOf(args: readonly string[]): Invocation {
  const has = (flags: readonly string[]): boolean => args.some((arg) => flags.includes(arg));
  const rest = args.filter((arg) => !Object.values(OWN_FLAGS).flat().includes(arg));
  const { options, fileNames, errors } = ts.parseCommandLine(rest);
  if (errors[0]) throw new UsageError(ts.flattenDiagnosticMessageText(errors[0].messageText, "\n"));
  const job = OTHER_JOBS.find((name) => name in options);
  if (job) throw new UsageError(`--${job} is for tsc itself.`);
  const build = has(OWN_FLAGS.build);
  if (fileNames.length > Number(build)) {
    throw new UsageError(`It checks a whole project, and takes no '${fileNames.at(-1)}'. Name a project with -p.`);
  }
  const { project = fileNames[0], watch, pretty = process.stdout.isTTY && !process.env.NO_COLOR, ...others } = options;
  return {
    config: configAt(project),
    overrides: overridesOf(others, rest),
    build,
    runExternalCode: has(OWN_FLAGS.runExternalCode),
    failOnWarnings: has(OWN_FLAGS.failOnWarnings),
    watch: Boolean(watch),
    pretty: Boolean(pretty),
  };
}

/** In tsc's words, which the problem matchers of editors wait for. */
const announce = (status: string): void => console.log(`${new Date().toLocaleTimeString()} - ${status}\n`);

export async function checkCommand(args: string[]): Promise<number> {
  if (args.includes("--help") || args.includes("-h")) {
    console.log(HELP);
    return 0;
  }
  const invocation = invocationOf(args);
  const { config, watch, pretty } = invocation;
  const checker = checkerFor(dirname(config));
  if (!checker) throw new UsageError("The project has no TypeScript. Install it: npm install --save-dev typescript");
  if (watch) announce("Starting compilation in watch mode...");
  for (;;) {
    const run = runCheck(checker, invocation);
    const errors = countErrors(run);
    process.stdout.write(formatFindings(run, pretty));
    if (!watch) {
      if (pretty && errors) console.log(summaryOf(errors));
      return errors || (invocation.failOnWarnings && countWarnings(run)) ? 1 : 0;
    }
    const change = nextChange(run.sources, run.folders, (path) => /\.([cm]?[jt]sx?|chain)$/.test(path));
    announce(`${summaryOf(errors)} Watching for file changes.`);
    await change;
    if (pretty && !invocation.overrides.preserveWatchOutput) console.clear();
    announce("File change detected. Starting incremental compilation...");
  }
}
