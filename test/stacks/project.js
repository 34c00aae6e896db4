// Applications that can see the packages of this folder's package.json. They lie within it, as Turbopack follows no
// link out of the repository.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { copyTidychain, createProject, TIDYCHAIN } from "../macro/hosts/project.js";

const HERE = import.meta.dirname;

mkdirSync(join(HERE, ".tmp"), { recursive: true });
const scratch = mkdtempSync(join(HERE, ".tmp", "run-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

/** Test files run side by side, so each installs into a folder of its own, and the first to finish is kept. */
function install() {
  const folder = mkdtempSync(join(scratch, "install-"));
  cpSync(join(HERE, "package.json"), join(folder, "package.json"));
  const flags = ["--no-audit", "--no-fund", "--no-package-lock", "--prefer-offline", "--ignore-scripts"];
  execFileSync("npm", ["install", "--prefix", folder, ...flags], { cwd: folder, stdio: ["ignore", 2, 2] });
  try {
    renameSync(join(folder, "node_modules"), join(HERE, "node_modules"));
  } catch (error) {
    if (!existsSync(join(HERE, "node_modules"))) throw error;
  }
}

if (!existsSync(join(HERE, "node_modules"))) install();
copyTidychain(scratch);

// No tool is to call home.
Object.assign(process.env, { NEXT_TELEMETRY_DISABLED: "1", DO_NOT_TRACK: "1", DENO_NO_UPDATE_CHECK: "1" });

export const tool = (path) => join(HERE, "node_modules", path);

/** A project on which `tidychain init` has run, unless `init` is false. */
export async function createStack(files, packages, { init = true } = {}) {
  const devDependencies = Object.fromEntries(packages.map((name) => [name, "*"]));
  const project = createProject(files, { type: "module", devDependencies }, scratch);
  // Or `init` would take this repository's configurations for the application's.
  mkdirSync(project.path(".git"));
  const tidychain = (...args) => project.succeed([TIDYCHAIN, ...args]);
  return { ...project, tidychain, advice: init ? await tidychain("init") : "" };
}
