// A scratch TypeScript application, with one version of TypeScript installed.
import { execFile, execSync, spawn } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { createApp, ROOT } from "../../support/app.js";

export const VERSIONS = [5, 6, 7];
export const CLI = join(ROOT, "dist/cjs/macro/cli/main.js");

const COMPILERS = join(import.meta.dirname, "compilers");

/** Test files run side by side, so each installs into a folder of its own, and the first to finish is kept. */
function installCompilers() {
  const folder = mkdtempSync(join(COMPILERS, ".install-"));
  try {
    cpSync(join(COMPILERS, "package.json"), join(folder, "package.json"));
    execSync("npm install --no-audit --no-fund --no-package-lock --no-bin-links --prefer-offline", { cwd: folder });
    renameSync(join(folder, "node_modules"), join(COMPILERS, "node_modules"));
  } catch (error) {
    if (!existsSync(join(COMPILERS, "node_modules"))) throw error;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function typescriptFolder(version) {
  if (version === 6) return join(ROOT, "node_modules/typescript");
  if (!existsSync(join(COMPILERS, "node_modules"))) installCompilers();
  return join(COMPILERS, `node_modules/typescript-${version}`);
}

export const STRICT = {
  strict: true,
  target: "es2022",
  lib: ["es2023", "dom"],
  types: [],
  module: "nodenext",
  jsx: "preserve",
  noUnusedLocals: true,
  noUnusedParameters: true,
  noUncheckedIndexedAccess: true,
  exactOptionalPropertyTypes: true,
  verbatimModuleSyntax: true,
  skipLibCheck: true,
};

/** The JSON sample of docs/types.md that holds `word`. */
export function documented(word) {
  const page = readFileSync(join(ROOT, "docs/types.md"), "utf8");
  return JSON.parse([...page.matchAll(/```json\n(.*?)```/gs)].find(([, text]) => text.includes(word))[1]);
}

export function createProject(version, files, { compilerOptions, ...config } = {}) {
  const app = createApp();
  function link(name, folder = join(ROOT, "node_modules", name)) {
    mkdirSync(dirname(app.path(`node_modules/${name}`)), { recursive: true });
    symlinkSync(folder, app.path(`node_modules/${name}`), "junction");
  }
  if (version) link("typescript", typescriptFolder(version));
  const settings = { compilerOptions: { ...STRICT, ...compilerOptions }, include: ["src"], ...config };
  app.write("tsconfig.json", JSON.stringify(settings));
  for (const [name, text] of Object.entries(files)) app.write(name, text);

  const node = (...args) =>
    new Promise((resolve) => {
      execFile(process.execPath, args, { cwd: app.folder }, (error, stdout, stderr) =>
        resolve({ code: error?.code ?? 0, output: stdout + stderr }),
      );
    });
  return {
    ...app,
    link,
    node,
    read: (name) => readFileSync(app.path(name), "utf8"),
    tidychain: (...args) => node(CLI, ...args),
    tsc: (...args) => node(app.path("node_modules/typescript/bin/tsc"), ...args),
  };
}

/** The line and column, both from 1, at which `needle` starts; or if it holds a `|`, of that. */
export function placeOf(text, needle) {
  const start = text.indexOf(needle.replace("|", ""));
  if (start < 0) throw new Error(`There is no ${needle} in:\n${text}`);
  const lines = text.slice(0, start + Math.max(needle.indexOf("|"), 0)).split("\n");
  return { line: lines.length, offset: lines.at(-1).length + 1 };
}

/** Resolves with what a process has printed since the last call, once that matches a pattern. */
export function outputOf(child) {
  let text = "";
  let wake = () => {};
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => ((text += chunk), wake()));
  child.on("exit", () => wake());
  return async function until(pattern) {
    while (!pattern.test(text)) {
      if (child.exitCode !== null) throw new Error(`The process ended after:\n${text}`);
      await new Promise((resolve) => (wake = resolve));
    }
    const seen = text;
    text = "";
    return seen;
  };
}

/** The files of app/: chains whose types are asserted, so that it has no errors only if they are all exact. */
export function sampleApp() {
  const folder = join(import.meta.dirname, "app");
  return Object.fromEntries(
    readdirSync(folder).map((name) => [`src/${name}`, readFileSync(join(folder, name), "utf8")]),
  );
}

export const SCHEMA = `import { enumOf, integer, table, text } from "tidychain";
export const penguins = table("penguins", {
  id: integer(),
  species: enumOf("Adelie", "Gentoo"),
  name: text(),
  mass: integer().nullable(),
});
export const nests = table("nests", { owner: integer(), eggs: integer(), "laid on": text() });
`;

export const IMPORTS = `import { chain } from "tidychain/macro";\nimport { penguins } from "./schema.js";\n`;

/** Starts Node in the project, and stops it when the test ends. */
export function start(t, project, ...args) {
  const child = spawn(process.execPath, args, { cwd: project.folder });
  t.teardown(() => child.kill());
  return child;
}
