// A record of what a file was compiled from, by which a copy from some tool's cache can be found out of date.
import { loadBuild } from "../load-build.js";
import { ABSENT, digest, type Stamp } from "./digest.js";

// Not imported: under Jest, an import would get the test's mocks.
const { execFileSync } = process.getBuiltinModule("node:child_process");
const { readFileSync, statSync, utimesSync } = process.getBuiltinModule("node:fs");
const { join, relative } = process.getBuiltinModule("node:path");

function read(path: string): string | undefined {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return undefined;
  }
}

/** The digest of what the file compiles to now. */
export function currentOutput(path: string): string {
  const text = read(path);
  const build = text === undefined ? undefined : new (loadBuild().Build)(path, text);
  return build && !build.compilation.diagnostics.length ? build.stamp.output : ABSENT;
}

/** The same from a process of its own, which keeps the compiler out of a test's sandbox. */
export function currentOutputApart(path: string): string {
  const script = "process.stdout.write(require(process.argv[1]).currentOutput(process.argv[2]))";
  const env = { ...process.env, NODE_OPTIONS: "" };
  return execFileSync(process.execPath, ["-e", script, join(__dirname, "stamp.js"), path], { env, encoding: "utf8" });
}

/** The changed files, if they make for other code. Most edits of a schema or a package.json do not. */
export function outdatedBy({ path, output, inputs }: Stamp, outputOf = currentOutput): string[] {
  const changed = Object.keys(inputs).filter((input) => digest(read(input)) !== inputs[input]);
  return changed.length && outputOf(path) !== output ? changed : [];
}

/** Makes the file newer than those that changed. For watchers and for most caches, that is reason to compile it again. */
export function touch(path: string, changed: readonly string[]): void {
  const modified = (file: string): number => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const newest = Math.max(...changed.map(modified));
  // Touching a file that is newer already would keep a watcher going round.
  if (modified(path) >= newest || newest > Date.now() + 1) return;
  try {
    utimesSync(path, new Date(), Math.max(Date.now(), newest + 1) / 1000);
  } catch {
    // A read-only file stays as it is, and the message says what else to do.
  }
}

export function describeOutdated(path: string, changed: readonly string[]): string {
  const short = (file: string): string => relative(process.cwd(), file);
  return `tidychain: the SQL in ${short(path)} is out of date. It was compiled before ${changed.map(short).join(" and ")} changed.`;
}
