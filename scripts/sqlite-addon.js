// Compiles better-sqlite3 for the tests and the examples, if that is still to do. package.json's `allowScripts` keeps npm
// from doing it, as npm also installs the development packages for an app that takes tidychain from a git URL.
import { execSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";

const folder = join(import.meta.dirname, "..", "node_modules", "better-sqlite3");

// For a git URL, npm runs `prepare` twice: in an install that sets the first variable, and then to pack the clone.
const isForApp = Boolean(process.env._PACOTE_NO_PREPARE_ || process.env.npm_package_resolved);

if (!isForApp && existsSync(folder) && !existsSync(join(folder, "build", "Release", "better_sqlite3.node"))) {
  const { scripts } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  execSync(scripts.install, { cwd: folder, stdio: ["ignore", 2, 2] });
}
