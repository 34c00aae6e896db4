import { createRequire } from "node:module";
import { join } from "node:path";
import type { ts } from "../../typescript.js";
import { UsageError } from "../usage.js";
import type { Checker } from "./checker.js";
import { classicChecker } from "./classic.js";
import { nativeChecker } from "./native.js";

/** The checker of the `typescript` package that a folder's code would import, if there is one. */
export function checkerFor(folder: string): Checker | undefined {
  const load = createRequire(join(folder, "tsconfig.json"));
  let version: string;
  try {
    ({ version } = load("typescript/package.json") as { version: string });
  } catch {
    return undefined;
  }
  if (Number.parseInt(version) < 5) {
    throw new UsageError(`It needs TypeScript 5 or later, and the project has ${version}.`);
  }
  return Number.parseInt(version) >= 7 ? nativeChecker(load) : classicChecker(load("typescript") as typeof ts);
}
