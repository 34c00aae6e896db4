// `next build` runs stock tsc, which rejects bare column names. This runs `tidychain check` in its place.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";

const COMMAND = join(__dirname, "..", "..", "cli", "main.js");

const succeeds = (args: readonly string[], cwd: string): boolean =>
  spawnSync(process.execPath, args, { cwd, stdio: "inherit" }).status === 0;

export function checkTypes(projectDir: string, tsconfigPath = "tsconfig.json"): void {
  const config = resolve(projectDir, tsconfigPath);
  if (!existsSync(config)) return;
  // Next writes next-env.d.ts, which declares its styles and images, only after this point of a build.
  const next = createRequire(config).resolve("next/dist/bin/next");
  if (!succeeds([next, "typegen"], projectDir)) throw new Error("tidychain: `next typegen` failed.");
  if (!succeeds([COMMAND, "check", "--project", config], projectDir)) {
    throw Object.assign(new Error("Failed to type check."), { stack: "" });
  }
}
