// A scratch application that has tidychain installed, and builds with the Babel macro.
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import babel from "@babel/core";

export const ROOT = join(import.meta.dirname, "..", "..");
const require = createRequire(import.meta.url);

const folders = [];
process.on("exit", () => folders.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

/** A new folder that is removed when the process ends. */
export function scratchFolder() {
  folders.push(realpathSync(mkdtempSync(join(tmpdir(), "tidychain-test-"))));
  return folders.at(-1);
}

export function createApp({ dialects, type = "module" } = {}) {
  const folder = scratchFolder();
  const path = (name) => join(folder, name);
  let count = 0;

  function write(name, text) {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), text);
  }

  /** Writes the source and its compiled twin (`a.ts` gives `a.js`), and returns the compiled code. */
  function compile(name, source, options = {}) {
    write(name, source);
    const { code } = babel.transformSync(source, {
      filename: path(name),
      cwd: folder,
      configFile: false,
      babelrc: false,
      highlightCode: false,
      presets: [require.resolve("@babel/preset-typescript")],
      plugins: [require.resolve("babel-plugin-macros")],
      ...options,
    });
    if (/\.tsx?$/.test(name)) write(name.replace(/\.tsx?$/, ".js"), code);
    return code;
  }

  /** Compiles a module and imports it. */
  function load(source, name = `module${++count}.ts`) {
    compile(name, source);
    return import(pathToFileURL(path(name.replace(/\.tsx?$/, ".js"))).href);
  }

  /** The message of the build error that the source gives, without Babel's prefix. */
  function errorOf(source, name = "app.ts") {
    try {
      compile(name, source);
    } catch (error) {
      return error.message.replace(`${path(name)}: `, "").trim();
    }
    throw new Error(`This compiled, and must not:\n${source}`);
  }

  const compilationOf = (source, name = "app.ts") =>
    require("../../dist/cjs/macro/compile.js").compile(path(name), source);

  /** The warnings of a source that builds, each as `{ warning, message, hint, fixes, span }`. */
  function warningsOf(source, name) {
    const { diagnostics, warnings } = compilationOf(source, name);
    if (diagnostics.length) throw new Error(`This must compile: ${diagnostics[0].message}\n${source}`);
    return warnings;
  }

  write("package.json", JSON.stringify({ type, ...(dialects && { tidychain: { dialects } }) }));
  mkdirSync(path("node_modules"));
  symlinkSync(ROOT, path("node_modules/tidychain"), "junction");
  return { folder, path, write, compile, load, errorOf, compilationOf, warningsOf };
}
