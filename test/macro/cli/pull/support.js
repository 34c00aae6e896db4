import { execFile } from "node:child_process";
import { join } from "node:path";

const command = join(import.meta.dirname, "..", "..", "..", "..", "dist", "cjs", "macro", "cli", "pull", "index.js");
const script = `require(${JSON.stringify(command)}).pullCommand(process.argv.slice(1)).then((code) => (process.exitCode = code))`;

/** Runs `tidychain pull` in a process of its own. */
export const pull = (args, { cwd, env = {} } = {}) =>
  new Promise((resolve) =>
    execFile(process.execPath, ["-e", script, "--", ...args], { cwd, env }, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr }),
    ),
  );

/** The lines of a generated file that declare something, without their indent. */
export const declarationsOf = (source) =>
  source
    .split("\n")
    .map((line) => line.trim())
    .filter((line) => line && !/^(\/\/ (?!CHECK)|import |}\);$)/.test(line));
