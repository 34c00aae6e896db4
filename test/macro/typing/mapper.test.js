import { realpathSync } from "node:fs";
import { pathToFileURL } from "node:url";
import test from "ava";
import { createMessageConnection } from "vscode-jsonrpc/node";
import { createProject, documented, IMPORTS, placeOf, sampleApp, SCHEMA, start } from "./project.js";

const SETTINGS = documented("contentMappers");

const QUERIES = `${IMPORTS}export const above = (least: number) => chain(penguins, /* 😀 */ filter(mass > !!least), select(name, mass));\n`;

const MAIN = `import type { Row } from "tidychain";
import type { above } from "./queries.chain";
export const mass = (row: Row<typeof above>): number | null => row.mass;
`;

const projectWith = (queries) =>
  createProject(7, { "src/schema.ts": SCHEMA, "src/queries.chain": queries, "src/main.ts": MAIN }, SETTINGS);

test.serial("stock tsc 7 gives .chain files their exact types", async (t) => {
  const files = Object.entries(sampleApp()).map(([name, text]) => [
    text.includes("tidychain/macro") ? name.replace(/\.ts$/, ".chain") : name,
    text.replace(/\.\/(schema|rows|values)\.js/g, "./$1.chain"),
  ]);
  const project = createProject(7, Object.fromEntries(files), SETTINGS);
  t.deepEqual(await project.tsc("--noEmit", "--runExternalCode"), { code: 0, output: "" });
});

test.serial("tsc 7 and tidychain check report a .chain file's errors at their places", async (t) => {
  const queries = `${QUERIES.replace("least: number", "least: string")}Math.abs(chain(penguins, select(mas)));\n`;
  const project = projectWith(queries);
  const expected = ["!!|least", "abs(|chain", "mas)"].map((needle) => Object.values(placeOf(queries, needle)).join());
  const placesIn = ({ output }) => output.match(/(?<=^src\/queries\.chain\()\d+,\d+/gm);
  t.deepEqual(placesIn(await project.tidychain("check")), expected);
  // Stock tsc takes a mapper's errors for errors of syntax, and stops at them.
  const stock = await project.tsc("--noEmit", "--runExternalCode");
  t.deepEqual(placesIn(stock), expected.slice(2));
  t.regex(stock.output, /Did you mean `mass`/);
});

test.serial(
  "the language server of TypeScript 7 has a .chain file's types, and follows a saved schema edit",
  async (t) => {
    const project = projectWith(QUERIES);
    const child = start(t, project, realpathSync(project.path("node_modules/typescript/bin/tsc")), "--lsp", "--stdio");
    const server = createMessageConnection(child.stdout, child.stdin);
    server.onRequest(() => null);
    server.listen();
    const uriOf = (name) => pathToFileURL(project.path(name)).href;
    const capabilities = { workspace: { didChangeWatchedFiles: { dynamicRegistration: true } } };
    const workspace = { rootUri: uriOf("."), workspaceFolders: [{ uri: uriOf("."), name: "app" }] };
    await server.sendRequest("initialize", {
      processId: process.pid,
      ...workspace,
      capabilities,
      initializationOptions: { runExternalCode: true },
    });
    await server.sendNotification("initialized", {});
    for (const [name, text] of [
      ["src/main.ts", MAIN],
      ["src/queries.chain", QUERIES],
    ]) {
      await server.sendNotification("textDocument/didOpen", {
        textDocument: { uri: uriOf(name), languageId: "typescript", version: 1, text },
      });
    }
    const errors = async (name) =>
      (await server.sendRequest("textDocument/diagnostic", { textDocument: { uri: uriOf(name) } })).items.map(
        ({ message }) => message,
      );

    const { line, offset } = placeOf(MAIN, "row.|mass");
    const position = { line: line - 1, character: offset - 1 };
    const hover = await server.sendRequest("textDocument/hover", {
      textDocument: { uri: uriOf("src/main.ts") },
      position,
    });
    t.regex(hover.contents.value, /mass: number \| null/);
    t.deepEqual(await errors("src/queries.chain"), []);

    project.write("src/schema.ts", SCHEMA.replace("name:", "title:"));
    await server.sendNotification("workspace/didChangeWatchedFiles", {
      changes: [{ uri: uriOf("src/schema.ts"), type: 2 }],
    });
    t.regex((await errors("src/queries.chain")).join(), /no column `name`/);
    await server.sendRequest("shutdown");
    await server.sendNotification("exit");
  },
);
