import test from "ava";
import { COMPLETIONS, HEAD, RENAMED } from "./editor-cases.js";
import { createProject, documented, IMPORTS, placeOf, sampleApp, SCHEMA } from "./project.js";
import { startServer } from "./tsserver.js";

const APP = "src/app.tsx";

for (const version of [5, 6]) {
  const others = Object.entries(sampleApp()).map(([name, text]) => [name.replace("src/", "src/sample/"), text]);
  const compilerOptions = { ...documented("plugins").compilerOptions, declaration: true };
  const project = createProject(
    version,
    { "src/schema.ts": SCHEMA, [APP]: "", ...Object.fromEntries(others) },
    { compilerOptions },
  );
  const server = startServer(project);
  const file = project.path(APP);
  const it = (title, work) => test.serial(`tsserver ${version}: ${title}`, work);
  const errors = async (name = APP) =>
    (await server.errors(name)).map((each) => [server.marked(name, each), each.code]);
  test.after.always(`stop tsserver ${version}`, server.stop);

  it("sound chains have no errors", async (t) => {
    for (const [name, text] of others) {
      await server.type(name, text);
      t.deepEqual(await errors(name), [], name);
    }
  });

  it("errors come as the text changes, at their own places", async (t) => {
    await server.type(
      APP,
      `${IMPORTS}export const q = chain(penguins, filter(mas > 1));\nexport const n: number = "";`,
    );
    t.deepEqual(await errors(), [
      ["n", 2322],
      ["mas", 770001],
    ]);
    await server.type(
      APP,
      `${IMPORTS}export const q = chain(penguins,\n filter(mass > !!"a"));\nMath.abs(chain(penguins));`,
    );
    t.deepEqual(await errors(), [
      ['"a"', 2345],
      ["chain(penguins)", 2345],
    ]);
  });

  it("an unsaved edit of the schema changes errors and types", async (t) => {
    await server.type(APP, `${IMPORTS}export const row = chain(penguins, select(mass)).chain.decode([]);`);
    t.deepEqual(await errors(), []);
    await server.type("src/schema.ts", SCHEMA.replace("mass:", "weight:"));
    t.deepEqual(await errors(), [["mass", 770001]]);
    await server.type("src/schema.ts", SCHEMA.replace("integer().nullable()", "text()"));
    t.regex((await server.at("quickinfo", APP, "row")).displayString, /mass: string;/);
    await server.type("src/schema.ts", SCHEMA);
  });

  it("completion knows the place, also in half-typed code", async (t) => {
    for (const [code, wanted, unwanted] of COMPLETIONS) {
      await server.type(APP, HEAD + code.replace("|", ""));
      const found = await server.at("completionInfo", APP, `\n${code}`);
      const names = found?.entries.map(({ name }) => name) ?? [];
      t.deepEqual(
        [...wanted, ...unwanted].filter((name) => names.includes(name)),
        wanted,
        code,
      );
    }
    await server.type(APP, `${HEAD}chain(nests, select())`);
    const { entries } = await server.at("completionInfo", APP, "select(|");
    t.is(entries.find(({ name }) => name === "laid on").insertText, 'col("laid on")');
    const [details] = await server.at("completionEntryDetails", APP, "select(|", { entryNames: ["eggs"] });
    t.is(details.displayParts[0].text, "(column) eggs: number");
  });

  it("hover shows a column's type, a function's usage, a chain's SQL and a plain row", async (t) => {
    await server.type(
      APP,
      `${IMPORTS}import type { Database, Row } from "tidychain";
import type { throughChain } from "./sample/rows.js";
export const q = chain(penguins, filter(mass != null), transmute({ kg: round(mass / 1000), name }));
export const inner = chain(penguins, mutate({ o: { weight: mass }, x: o.weight + 1 }));
export type Hidden = Row<typeof throughChain>;
export const run = async (db: Database) => { const rows = await db.collect(q); return rows; };`,
    );
    const hover = async (needle) => (await server.at("quickinfo", APP, needle)).displayString.replace(/\s+/g, " ");
    t.is(await hover("mass !="), "(column) mass: number | null");
    t.is(await hover("mass /"), "(column) mass: number");
    t.regex(await hover("weight +"), /weight: number \| null$/);
    t.is(await hover("round"), "round(x, digits?)");
    t.is(await hover("rows ="), "const rows: { kg: number; name: string; }[]");
    t.is(await hover("Hidden"), "type Hidden = { hidden: Meta; }");
    t.regex(await hover("penguins, f"), /const penguins: Table</);
    t.regex(
      (await server.at("quickinfo", APP, "chain(")).documentation,
      /-- sqlite\nSELECT.*FROM "penguins".*-- postgres/s,
    );
    const help = await server.at("signatureHelp", APP, "round(|");
    t.deepEqual(
      help.items[0].parameters.map(({ name }) => name),
      ["x", "digits?"],
    );
  });

  it("a column leads to its declaration, or to the entry that made it", async (t) => {
    const text = `${IMPORTS}export const q = chain(penguins, mutate({ kg: mass / 1000 }), arrange(kg));`;
    await server.type(APP, text);
    const { definitions } = await server.at("definitionAndBoundSpan", APP, "mass");
    t.like(definitions[0], { file: project.path("src/schema.ts"), start: placeOf(SCHEMA, "mass") });
    t.like((await server.at("definition", APP, "kg)"))[0], { file, start: placeOf(text, "kg:") });
  });

  it("quick fixes mend a misspelt name and a missing !!", async (t) => {
    t.true((await server.request("getSupportedCodeFixes")).includes("770001"));
    for (const [step, mended] of [
      ["filter(mas > 1)", "filter(mass > 1)"],
      ["filtre(id > 1)", "filter(id > 1)"],
      ["filter(mass > least)", "filter(mass > !!least)"],
      ["mutate({ least })", "mutate({ least: !!least })"],
    ]) {
      const textWith = (code) => `${IMPORTS}export const q = (least: number) => [least, chain(penguins, ${code})];`;
      await server.type(APP, textWith(step));
      const [{ start, end, code }] = await server.errors(APP);
      const range = { startLine: start.line, startOffset: start.offset, endLine: end.line, endOffset: end.offset };
      const [fix] = await server.request("getCodeFixes", { file, ...range, errorCodes: [code] });
      t.is(server.changed(APP, fix.changes[0].textChanges), textWith(mended));
    }
  });

  it("a warning comes with its fix, and one that silences it", async (t) => {
    const text = `${IMPORTS}export const q = (name: string) => chain(penguins, filter(name.trim() != name));`;
    const warnings = async () => (await server.errors(APP)).filter(({ code }) => code === 770002);
    await server.type(APP, text);
    const [{ start, end, category }] = await warnings();
    t.is(category, "warning");
    const range = { startLine: start.line, startOffset: start.offset, endLine: end.line, endOffset: end.offset };
    const fixes = await server.request("getCodeFixes", { file, ...range, errorCodes: [770002] });
    const texts = fixes.map(({ changes }) => server.changed(APP, changes[0].textChanges));
    t.deepEqual(
      texts.map((each) => /!= (.*)\)\);/.exec(each)[1]),
      ["!!name", "/* tidychain-ignore unused-variable */ name"],
    );
    await server.type(APP, texts[1]);
    t.deepEqual(await warnings(), []);
  });

  it("renaming a variable leaves the column of that name alone", async (t) => {
    await server.type(APP, `${IMPORTS}export const q = (name: string) => chain(penguins, filter(name == !!name));`);
    const [{ locs }] = (await server.at("rename", APP, "name:")).locs;
    t.regex(
      server.changed(
        APP,
        locs.map((each) => ({ ...each, newText: "wanted" })),
      ),
      /\(wanted: string\).*filter\(name == !!wanted\)/,
    );
  });

  it("renaming a column follows it through chains, from the schema or from a use", async (t) => {
    const text = RENAMED.replaceAll("@", "");
    await server.type(APP, text);
    await server.type("src/schema.ts", SCHEMA);
    async function renamed(name, needle, newText) {
      const { locs } = await server.at("rename", name, needle);
      const edits = (path) => locs.find((each) => each.file === project.path(path))?.locs ?? [];
      return [APP, "src/schema.ts"].map((path) =>
        server.changed(
          path,
          edits(path).map((each) => ({ ...each, newText })),
        ),
      );
    }
    const wanted = [RENAMED.replaceAll("@mass", "grams"), SCHEMA.replace("mass", "grams")];
    t.deepEqual(await renamed("src/schema.ts", "mass", "grams"), wanted);
    t.deepEqual(await renamed(APP, "mass > ", "grams"), wanted);
    t.deepEqual(await renamed(APP, "kg))", "weight"), [text.replaceAll("kg", "weight"), SCHEMA]);
    t.is((await server.at("references", "src/schema.ts", "mass")).refs.length, RENAMED.split("@").length);
  });

  it("formatting, imports and refactorings work on the user's own text", async (t) => {
    const query = "chain(penguins, filter(mass > 1))";
    await server.type(APP, `${HEAD}export function f() {\nreturn chain(penguins,filter(mass>1));\n}`);
    const formatted = server.changed(APP, await server.at("format", APP, "export", { endLine: 7, endOffset: 2 }));
    t.true(formatted.includes(`    return ${query};`));

    await server.type(APP, formatted);
    const [organized] = await server.request("organizeImports", { scope: { type: "file", args: { file } } });
    t.regex(server.changed(APP, organized.textChanges), /import { penguins } from/);

    const { line, offset } = placeOf(formatted, query);
    const range = { file, startLine: line, startOffset: offset, endLine: line, endOffset: offset + query.length };
    const { edits } = await server.request("getEditsForRefactor", {
      ...range,
      refactor: "Extract Symbol",
      action: "constant_scope_0",
    });
    t.true(server.changed(APP, edits[0].textChanges).includes(`const newLocal = ${query};`));
    t.deepEqual(await errors(), [
      ["nests", 6133],
      ["twice", 6133],
    ]);
  });

  it("no fix writes a chain's view into the file", async (t) => {
    const body = "return Promise.resolve().then(() => chain(penguins));";
    await server.type(APP, `${IMPORTS}export function later() { ${body} }`);
    const { line, offset } = placeOf(`${IMPORTS}export function later`, "later");
    const range = { startLine: line, startOffset: offset, endLine: line, endOffset: offset + "later".length };
    const fixes = await server.request("getCodeFixes", { file, ...range, errorCodes: [80006] });
    t.notRegex(JSON.stringify(fixes), /as unknown/);
  });

  it("it goes on working after the project is reloaded", async (t) => {
    await server.type(APP, `${IMPORTS}export const q = chain(penguins, filter(mas > 1));`);
    await server.request("reloadProjects");
    t.deepEqual(await errors(), [["mas", 770001]]);
  });
}
