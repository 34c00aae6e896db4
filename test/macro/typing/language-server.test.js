import test from "ava";
import { COMPLETIONS, HEAD, RENAMED } from "./editor-cases.js";
import { startLanguageServer } from "./language-server.js";
import { createProject, documented, IMPORTS, placeOf, SCHEMA } from "./project.js";

const APP = "src/app.chain";
const TABLES = "src/schema.ts";
const FILES = {
  [TABLES]: SCHEMA,
  [APP]: "",
  "src/base.chain": `${IMPORTS}export const base = chain(penguins, filter(id > 0));`,
  "src/drizzle.ts": `import { integer, sqliteTable } from "drizzle-orm/sqlite-core";
export const eggs = sqliteTable("eggs", { grams: integer() });`,
};

const project = createProject(7, FILES, documented("contentMappers"));
project.link("drizzle-orm");
const server = await startLanguageServer(project);
test.after.always(server.stop);

const errors = async () =>
  (await server.diagnostics(APP))
    .filter(({ severity }) => severity === 1)
    .map(({ marked, message }) => `${marked}: ${message}`);
const hover = async (needle) => (await server.at("hover", APP, needle)).contents.value;
const completions = async (needle) =>
  (await server.at("completion", APP, needle))?.items.map(({ label }) => label) ?? [];

test.serial("completion knows the place, also in half-typed code", async (t) => {
  // After the end of an unclosed chain, TypeScript answers for the code that follows.
  for (const [code, wanted, unwanted] of COMPLETIONS.filter(([each]) => !each.includes("|\n"))) {
    await server.type(APP, HEAD + code.replace("|", ""));
    const names = await completions(`\n${code}`);
    const found = [...wanted, ...unwanted].filter((name) => names.includes(name));
    t.deepEqual(found, wanted, code);
  }
});

test.serial("hover shows a column's type, a verb's usage, a chain's SQL and a row", async (t) => {
  await server.type(
    APP,
    `${IMPORTS}export const q = chain(penguins, filter(mass != null), transmute({ kg: round(mass / 1000) }));
export type Kilos = import("tidychain").Row<typeof q>;`,
  );
  t.regex(await hover("mass !="), /mass: number \| null/);
  t.regex(await hover("mass /"), /mass: number\n/);
  t.regex(await hover("round"), /round\(x: unknown, digits\?: unknown\)[^]*Rounds halves/);
  t.regex(await hover("chain("), /-- sqlite\nSELECT/);
  t.regex(await hover("Kilos"), /kg: number/);
  t.deepEqual(await server.diagnostics(APP), []);
});

test.serial("a column leads to its declaration, through other chains too, or to the entry that made it", async (t) => {
  const text = `import { chain } from "tidychain/macro";
import { base } from "./base.chain";
import { eggs } from "./drizzle.js";
export const q = chain(base, crossJoin(eggs), mutate({ kg: mass + grams }), arrange(kg));`;
  await server.type(APP, text);
  for (const [needle, name, declared] of [
    ["mass", TABLES, placeOf(SCHEMA, "mass")],
    ["grams", "src/drizzle.ts", placeOf(FILES["src/drizzle.ts"], "grams")],
    ["kg)", APP, placeOf(text, "kg:")],
  ]) {
    const [{ uri, range }] = await server.at("definition", APP, needle);
    t.deepEqual(
      [server.nameOf(uri), { line: range.start.line + 1, offset: range.start.character + 1 }],
      [name, declared],
    );
  }
  t.deepEqual(await errors(), []);
});

test.serial("renaming a column follows it through chains, from the schema or from a use", async (t) => {
  const text = RENAMED.replaceAll("@", "");
  await server.type(APP, text);
  const wanted = { [APP]: RENAMED.replaceAll("@mass", "grams"), [TABLES]: SCHEMA.replace("mass", "grams") };
  t.deepEqual(await server.renamed(TABLES, "mass", "grams"), wanted);
  t.deepEqual(await server.renamed(APP, "mass > ", "grams"), wanted);
  t.deepEqual(await server.renamed(APP, "kg))", "weight"), { [APP]: text.replaceAll("kg", "weight") });
});

test.serial("a warning is a hint", async (t) => {
  await server.type(APP, `${IMPORTS}export const q = chain(penguins, semiJoin(penguins));`);
  const [{ severity, marked, message }, ...others] = await server.diagnostics(APP);
  t.deepEqual([severity, marked, others], [4, "semiJoin(penguins)", []]);
  t.regex(message, /names no keys/);
});

test.serial("an unsaved edit of the schema adds and removes columns, and a saved one counts in full", async (t) => {
  const edited = SCHEMA.replace("name:", "title:");
  await server.type(APP, `${IMPORTS}export const q = chain(penguins, filter(name != title));`);
  t.regex((await errors()).join("\n"), /^title: There is no column `title`\.[^\n]*$/);
  await server.type(TABLES, edited);
  t.deepEqual(await errors(), ["name: There is no column `name` after the unsaved edit of its table."]);
  const names = await completions("filter(|");
  t.deepEqual([names.includes("title"), names.includes("name")], [true, false]);
  project.write(TABLES, edited);
  await server.saved(TABLES);
  t.regex((await errors()).join("\n"), /^name: There is no column `name`\.[^\n]*$/);
});
