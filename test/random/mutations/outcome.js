// Compiles a project, and throws unless the outcome is code that parses or errors that point somewhere.
import assert from "node:assert/strict";
import { createContext, runInContext } from "node:vm";
import babel from "@babel/core";
import { createApp } from "../../support/app.js";
import { DIALECTS } from "../../support/engines.js";
import { compile, renderDiagnostic, transformText } from "../compiler.js";
import { mutated } from "./mutate.js";
import { randomProject } from "./projects.js";

const context = createContext();

// A loop without end would never let the test's own timeout fire.
const unlessItHangs = (work) => runInContext("work()", Object.assign(context, { work }), { timeout: 60_000 });

const app = createApp({ dialects: DIALECTS });

function syntaxErrorIn(code) {
  try {
    babel.parseSync(code, { configFile: false, babelrc: false, parserOpts: { plugins: ["typescript"] } });
  } catch (error) {
    return error.message;
  }
}

function checkDiagnostic(diagnostic) {
  const { file, start, end } = diagnostic.span;
  const rendered = renderDiagnostic(diagnostic, app.folder);
  assert(start >= 0 && start <= end && end <= file.text.length, `The span is outside its file:\n${rendered}`);
  assert.match(rendered, /^\w+\.ts:[1-9]\d*:[1-9]\d*: error: \S/);
  const prose = `${diagnostic.message} ${diagnostic.hint ?? ""}`;
  for (const [leak] of prose.matchAll(/\[object \w+\]|\bundefined\b/g)) {
    assert(file.text.includes(leak), `The message has a hole:\n${rendered}`);
  }
}

/** "code", "errors", or "unparsed" where the fault is outside every chain, and so is the host's to report. */
export function outcomeOf(files, name) {
  for (const [each, text] of Object.entries(files)) app.write(each, text);
  // As read back, since UTF-8 has no spelling for half of a surrogate pair.
  const [path, text] = [app.path(name), files[name].toWellFormed()];
  const compilation = unlessItHangs(() => compile(path, text));
  compilation.diagnostics.forEach(checkDiagnostic);
  if (compilation.diagnostics.length) return "errors";
  assert(!compilation.chains.some(({ failed }) => failed), "A chain failed, and no error says why.");
  const wrong = syntaxErrorIn(transformText(path, text, compilation).code);
  if (wrong && syntaxErrorIn(text)) return "unparsed";
  assert(!wrong, `The compiled code does not parse: ${wrong}`);
  return "code";
}

/** A project with some changes to one of its files, and the name of the file to compile. */
export function mutant(dice, changes) {
  const files = randomProject(dice);
  const donor = randomProject(dice)["app.ts"];
  const name = dice.pick(["app.ts", "app.ts", ...Object.keys(files)]);
  for (let i = 0; i < changes; i++) files[name] = mutated(dice, files[name], donor);
  return { files, name: name === "shared.ts" && dice.chance(0.3) ? name : "app.ts" };
}
