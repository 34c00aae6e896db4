import { createRequire } from "node:module";
import { join } from "node:path";

export const PACKAGES = join(import.meta.dirname, "packages");

/** The first with node:sqlite, and a current one. */
export const NODES = ["22.13", "24"];
export const nodeFolder = (version) => join(PACKAGES, "node_modules", `.node-${version}`);

/** A package of packages/, also where the project has another version of it. */
export const fromPackages = (name) => createRequire(join(PACKAGES, "package.json"))(name);
