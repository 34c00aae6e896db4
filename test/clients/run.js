// Runs the tests of the clients that are too heavy for `npm test`, or that need another runtime. It installs what is
// missing. Its arguments go on to ava.
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { findProgram } from "../support/programs.js";
import { NODES, nodeFolder, PACKAGES } from "./packages.js";

// Standard output is for the tests' report.
const install = (program, args) => execFileSync(program, args, { cwd: PACKAGES, stdio: ["ignore", 2, 2] });

if (!existsSync(join(PACKAGES, "node_modules", ".package-lock.json"))) {
  install("npm", ["install", "--prefix", PACKAGES, "--no-package-lock", "--no-audit", "--no-fund", "--loglevel=error"]);
}
for (const version of NODES.filter((each) => !existsSync(nodeFolder(each)))) {
  if (!findProgram("micromamba")) throw new Error(`These tests need micromamba, to install Node ${version}.`);
  const channel = ["--override-channels", "-c", "conda-forge"];
  install("micromamba", ["create", "-q", "-y", "-p", nodeFolder(version), ...channel, `nodejs=${version}`]);
}

if (!process.argv.some((arg) => arg.includes(".test.js"))) process.argv.push("test/clients/*.test.js");
await import("../run.js");
