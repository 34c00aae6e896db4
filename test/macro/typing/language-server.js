// Drives the language server of TypeScript 7, as an editor does.
import { realpathSync } from "node:fs";
import { relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { spawn } from "node:child_process";
import { createMessageConnection } from "vscode-jsonrpc/node";
import { placeOf } from "./project.js";

const CAPABILITIES = {
  workspace: { didChangeWatchedFiles: { dynamicRegistration: true } },
  textDocument: { hover: { contentFormat: ["markdown"] } },
};

/** `project` has `folder`, `path` and `read`. */
export async function startLanguageServer(project) {
  const script = realpathSync(project.path("node_modules/typescript/bin/tsc"));
  const child = spawn(process.execPath, [script, "--lsp", "--stdio"], { cwd: project.folder });
  const connection = createMessageConnection(child.stdout, child.stdin);
  connection.onRequest(() => null);
  connection.listen();
  const uriOf = (name) => pathToFileURL(project.path(name)).href;
  const nameOf = (uri) => relative(project.folder, fileURLToPath(uri));
  await connection.sendRequest("initialize", {
    processId: process.pid,
    rootUri: uriOf("."),
    workspaceFolders: [{ uri: uriOf("."), name: "app" }],
    capabilities: CAPABILITIES,
    initializationOptions: { runExternalCode: true },
  });
  await connection.sendNotification("initialized", {});

  const texts = new Map();
  let version = 0;
  const textOf = (name) => texts.get(name) ?? project.read(name);
  const offsetOf = (text, { line, character }) =>
    text.split("\n", line).reduce((sum, each) => sum + each.length + 1, character);
  const ask = (method, name, more) =>
    connection.sendRequest(`textDocument/${method}`, { textDocument: { uri: uriOf(name) }, ...more });
  const marked = (name, { start, end }) =>
    textOf(name).slice(offsetOf(textOf(name), start), offsetOf(textOf(name), end));

  /** A request about the place of `needle` in a file. */
  function at(method, name, needle, more) {
    const { line, offset } = placeOf(textOf(name), needle);
    return ask(method, name, { position: { line: line - 1, character: offset - 1 }, ...more });
  }

  /** The text of each file that a rename changes, afterwards. */
  async function renamed(name, needle, newName) {
    const { changes } = await at("rename", name, needle, { newName });
    const apply = (text, edits) =>
      edits
        .map(({ range, newText }) => [offsetOf(text, range.start), offsetOf(text, range.end), newText])
        .sort(([a], [b]) => b - a)
        .reduce((result, [from, to, added]) => result.slice(0, from) + added + result.slice(to), text);
    return Object.fromEntries(
      Object.entries(changes).map(([uri, edits]) => [nameOf(uri), apply(textOf(nameOf(uri)), edits)]),
    );
  }

  return {
    at,
    nameOf,
    renamed,
    /** Gives a file this text in the editor, without saving it. */
    type(name, text) {
      const [isOpen, document] = [texts.has(name), { uri: uriOf(name), version: ++version }];
      texts.set(name, text);
      return isOpen
        ? connection.sendNotification("textDocument/didChange", { textDocument: document, contentChanges: [{ text }] })
        : connection.sendNotification("textDocument/didOpen", {
            textDocument: { ...document, languageId: "typescript", text },
          });
    },
    saved: (name) =>
      connection.sendNotification("workspace/didChangeWatchedFiles", { changes: [{ uri: uriOf(name), type: 2 }] }),
    /** Each with the text that it marks. Severity 1 is an error, and 4 a hint. */
    diagnostics: async (name) =>
      (await ask("diagnostic", name)).items.map((each) => ({ ...each, marked: marked(name, each.range) })),
    async stop() {
      await connection.sendRequest("shutdown");
      await connection.sendNotification("exit");
      child.stdin.end();
    },
  };
}
