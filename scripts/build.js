// Builds dist/cjs (everything: Babel and tsserver load plugins with require) and dist/esm (the runtime, for bundlers).
import { chmodSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";

const root = join(import.meta.dirname, "..");
const { config } = ts.readConfigFile(join(root, "tsconfig.json"), ts.sys.readFile);

function build(folder, include, module, type) {
  const outDir = join(root, "dist", folder);
  const { fileNames, options } = ts.parseJsonConfigFileContent({ ...config, include }, ts.sys, root);
  // `npm run typecheck` reports type errors; skipping them here halves the time of every install from git.
  ts.createProgram(fileNames, { ...options, module, outDir, noEmit: false, noCheck: true }).emit();
  mkdirSync(outDir, { recursive: true });
  writeFileSync(join(outDir, "package.json"), `${JSON.stringify({ type, sideEffects: false })}\n`);
}

rmSync(join(root, "dist"), { recursive: true, force: true });
build("cjs", ["macro", "runtime"], ts.ModuleKind.CommonJS, "commonjs");
build("esm", ["runtime"], ts.ModuleKind.ESNext, "module");
chmodSync(join(root, "dist/cjs/macro/cli/main.js"), 0o755);
