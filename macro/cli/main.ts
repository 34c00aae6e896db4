#!/usr/bin/env node
// The `tidychain` command. Each subcommand is loaded on demand, so that --help answers at once.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { closest, distance } from "fastest-levenshtein";
import { isUsageError, UsageError } from "./usage.js";

interface Command {
  readonly summary: string;
  readonly load: () => Promise<(args: string[]) => Promise<number>>;
}

const COMMANDS: Readonly<Record<string, Command>> = {
  init: {
    summary: "Set up the application's build tool, editor and linter",
    load: async () => (await import("./init/index.js")).initCommand,
  },
  sql: {
    summary: "Print the SQL of each chain in a file",
    load: async () => (await import("./sql/index.js")).sqlCommand,
  },
  check: {
    summary: "Type-check the project and its chains, in place of tsc --noEmit",
    load: async () => (await import("./check/index.js")).checkCommand,
  },
  emit: {
    summary: "Write plain TypeScript with the chains compiled",
    load: async () => (await import("./emit/index.js")).emitCommand,
  },
  pull: {
    summary: "Write table declarations from a live database, or compare them with it",
    load: async () => (await import("./pull/index.js")).pullCommand,
  },
  query: {
    summary: "Run the steps of a chain on a file or a table, and print or save the rows",
    load: async () => (await import("./query/index.js")).queryCommand,
  },
  repl: {
    summary: "Explore files and databases, a line at a time",
    load: async () => (await import("./repl/index.js")).replCommand,
  },
};

const HELP = `dplyr for TypeScript, compiled to SQL in the build.

Usage: tidychain COMMAND [OPTIONS]

Commands:
${Object.entries(COMMANDS)
  .map(([name, { summary }]) => `  ${name.padEnd(7)}${summary}`)
  .join("\n")}

Options:
  -h, --help     Show this help, or after a command, that command's
  -v, --version  Show the version

Exit code: 0 on success, 1 if errors were found, 2 for bad usage.`;

function version(): string {
  const manifest = readFileSync(join(__dirname, "..", "..", "..", "..", "package.json"), "utf8");
  return (JSON.parse(manifest) as { version: string }).version;
}

function unknown(name: string): UsageError {
  if (name.startsWith("-")) return new UsageError(`Unknown option '${name}'.`);
  const nearest = closest(name, Object.keys(COMMANDS));
  const advice = distance(name, nearest) <= 2 ? ` Did you mean '${nearest}'?` : "";
  return new UsageError(`Unknown command '${name}'.${advice}`);
}

async function run([name, ...args]: string[]): Promise<number> {
  if (name === undefined) {
    console.error(HELP);
    return 2;
  }
  if (name === "help" && args[0] !== undefined) return run([args[0], "--help"]);
  const isCommand = Object.hasOwn(COMMANDS, name);
  const label = isCommand ? `tidychain ${name}` : "tidychain";
  try {
    if (isCommand) return await (await COMMANDS[name]!.load())(args);
    if (["help", "--help", "-h"].includes(name)) console.log(HELP);
    else if (["--version", "-v", "-V"].includes(name)) console.log(version());
    else throw unknown(name);
    return 0;
  } catch (error) {
    if (!isUsageError(error)) throw error;
    console.error(`${label}: ${error.message}\nSee ${label} --help.`);
    return 2;
  }
}

// A reader such as `head` may leave before the output ends.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

run(process.argv.slice(2)).then(
  (code) => (process.exitCode = code),
  (error: unknown) => {
    const isSystemError = error instanceof Error && "syscall" in error;
    console.error(isSystemError ? `tidychain: ${error.message}` : error);
    process.exitCode = 2;
  },
);
