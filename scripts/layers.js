// ESLint rules that hold the source to the layout of docs/architecture.md.
import { readFileSync, statSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import ts from "typescript";

/** From the top down. A folder or file may import those on its own line and below. */
const LAYERS = [
  ["macro/cli", "macro/driver-suite"],
  ["macro/hosts"],
  ["macro/compile.ts", "macro/file-compiler.ts", "macro/typing", "macro/emit"],
  ["macro/dialects"],
  ["macro/plot"],
  ["macro/sql"],
  ["macro/resolve"],
  ["macro/read"],
  ["macro/plan"],
  ["macro/diagnostics"],
  ["macro/limits.ts", "macro/typescript.ts"],
  ["index", "connect", "table", "driver", "emitted", "plot", "files"].map((entry) => `runtime/${entry}.ts`),
  ["runtime/clients"],
  ["runtime/plot", "runtime/files"],
  ["runtime/database"],
  ["runtime/engines"],
  ["runtime/sessions"],
  ["runtime/compiled", "runtime/schema"],
  ["runtime/contract"],
];

const ENGINE_NAMES = /sqlite|postgres|duckdb|mysql|mariadb|clickhouse|spark/gi;

const isIn = (path, place) => path === place || path.startsWith(`${place}/`);
const layerOf = (path) => LAYERS.findIndex((places) => places.some((place) => isIn(path, place)));
const fromRoot = (root, path) => relative(root, path).replaceAll(sep, "/");

/** The project's files that `text` imports in any way, for their types too, each with the place where it does. */
function importsIn(path, text) {
  const { importedFiles } = ts.preProcessFile(text, true, true);
  return importedFiles
    .filter(({ fileName }) => fileName.startsWith("."))
    .map(({ fileName, pos }) => ({ target: join(dirname(path), fileName).replace(/\.js$/, ".ts"), index: pos }));
}

const known = new Map();

/** What a file on disk imports. An editor keeps the rule loaded, so a file that has changed is read again. */
function targetsOf(path) {
  const modified = statSync(path, { throwIfNoEntry: false })?.mtimeMs;
  if (modified === undefined) return [];
  if (known.get(path)?.modified !== modified) {
    const targets = importsIn(path, readFileSync(path, "utf8")).map(({ target }) => target);
    known.set(path, { modified, targets });
  }
  return known.get(path).targets;
}

/** The files on a way of imports from `start` to `goal`, if there is one. */
function wayBetween(start, goal, seen) {
  if (start === goal) return [goal];
  if (seen.has(start)) return undefined;
  seen.add(start);
  for (const next of targetsOf(start)) {
    const rest = wayBetween(next, goal, seen);
    if (rest) return [start, ...rest];
  }
  return undefined;
}

/** A rule from a function that yields each problem of a file, as its index in the text and a message. */
const ruleOf = (problemsIn) => ({
  meta: { type: "problem", schema: [] },
  create: (context) => ({
    Program() {
      const { cwd, filename, sourceCode } = context;
      for (const [index, message] of problemsIn({ root: cwd, path: filename, text: sourceCode.text })) {
        context.report({ loc: sourceCode.getLocFromIndex(index), message });
      }
    },
  }),
});

function* upwardImports({ root, path, text }) {
  const own = fromRoot(root, path);
  if (layerOf(own) < 0) yield [0, `${own} is in no layer. Give it one in scripts/layers.js.`];
  for (const { target, index } of importsIn(path, text)) {
    const other = fromRoot(root, target);
    if (layerOf(other) < layerOf(own)) yield [index, `${other} is in a layer above this file's.`];
    // Only the command and the hosts, which are above the compiler, may reach further into the runtime.
    const isStage = isIn(own, "macro") && layerOf(own) > layerOf("macro/hosts");
    if (isStage && isIn(other, "runtime") && !isIn(other, "runtime/contract")) {
      yield [index, `Of the runtime, the compiler may import only runtime/contract, and not ${other}.`];
    }
  }
}

function* circles({ root, path, text }) {
  const seen = new Set();
  for (const { target, index } of importsIn(path, text)) {
    const way = wayBetween(target, path, seen);
    if (way) yield [index, `This import leads back here: ${way.map((each) => fromRoot(root, each)).join(", ")}.`];
  }
}

function* engineNames({ text }) {
  for (const { 0: name, index } of text.matchAll(ENGINE_NAMES)) {
    yield [index, `What is particular to ${name} belongs in its folder of macro/dialects.`];
  }
}

export default {
  rules: {
    "import-downward": ruleOf(upwardImports),
    "no-circle": ruleOf(circles),
    "no-engine-name": ruleOf(engineNames),
  },
};
