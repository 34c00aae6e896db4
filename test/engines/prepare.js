// Checks for the system packages that the engines' tests need, and installs the heavy clients.
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { findProgram } from "../support/programs.js";

const CLIENTS = join(import.meta.dirname, "clients");
const MODULES = join(import.meta.dirname, "..", "..", "node_modules");

/** The path of an ODBC driver, which then needs no entry in odbcinst.ini. */
export const findOdbcDriver = (file) =>
  ["/usr/lib64", "/usr/local/lib", ...readdirSync("/usr/lib").map((name) => join("/usr/lib", name))]
    .flatMap((folder) => [join(folder, "odbc", file), join(folder, file)])
    .find(existsSync);

function isInstalled(name) {
  try {
    return Boolean(createRequire(import.meta.url).resolve(name));
  } catch {
    return false;
  }
}

/** The Debian packages that this machine lacks. */
export function missingPackages() {
  const found = {
    "mariadb-server": findProgram("mariadbd") && findProgram("mariadb-install-db"),
    "odbc-postgresql": findOdbcDriver("psqlodbcw.so"),
    "odbc-mariadb": findOdbcDriver("libmaodbc.so"),
    "unixodbc-dev": isInstalled("odbc") || ["/usr/include/sql.h", "/usr/local/include/sql.h"].some(existsSync),
    "g++": isInstalled("odbc") || findProgram("c++"),
  };
  return Object.keys(found).filter((name) => !found[name]);
}

/** Links them into node_modules, where the drivers look for them, and leaves package.json and its lock alone. */
export function installClients() {
  const { dependencies } = JSON.parse(readFileSync(join(CLIENTS, "package.json"), "utf8"));
  const missing = Object.keys(dependencies).filter((name) => !isInstalled(name));
  if (!missing.length) return;
  console.error(`Installing ${missing.join(" and ")} in test/engines/clients. This takes over 500 MB.`);
  execFileSync("npm", ["install", "--prefix", CLIENTS, "--no-package-lock", "--no-audit", "--no-fund"], {
    cwd: CLIENTS,
    env: { ...process.env, npm_config_build_from_source: "true" },
    // Standard output is for the tests' report.
    stdio: ["ignore", 2, 2],
  });
  for (const name of missing) {
    rmSync(join(MODULES, name), { recursive: true, force: true });
    symlinkSync(join(CLIENTS, "node_modules", name), join(MODULES, name), "junction");
  }
}
