// Drives a real tsserver, as an editor does.
import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { placeOf } from "./project.js";

export function startServer(project) {
  const script = project.path("node_modules/typescript/lib/tsserver.js");
  // TypeScript is linked into the project, so tsserver would look for plugins beside the link's target.
  const args = [script, "--disableAutomaticTypingAcquisition", "--pluginProbeLocations", project.folder];
  const child = spawn(process.execPath, args, { stdio: ["pipe", "pipe", "inherit"] });
  const waiting = new Map();
  const texts = new Map();
  let seq = 0;
  createInterface({ input: child.stdout }).on("line", (line) => {
    const message = line.startsWith("{") ? JSON.parse(line) : {};
    if (message.type === "response") waiting.get(message.request_seq)(message);
  });

  async function request(command, args) {
    child.stdin.write(`${JSON.stringify({ seq: ++seq, type: "request", command, arguments: args })}\n`);
    const { success, message, body } = await new Promise((resolve) => waiting.set(seq, resolve));
    if (!success && message !== "No content available.") throw new Error(message);
    return body;
  }

  /** Gives a file this text in the editor, without saving it. */
  function type(name, text) {
    const file = project.path(name);
    const old = texts.get(name);
    texts.set(name, text);
    if (old === undefined) return request("updateOpen", { openFiles: [{ file, fileContent: text }] });
    const lines = old.split("\n");
    const change = {
      start: { line: 1, offset: 1 },
      end: { line: lines.length, offset: lines.at(-1).length + 1 },
      newText: text,
    };
    return request("updateOpen", { changedFiles: [{ fileName: file, textChanges: [change] }] });
  }

  const offsetOf = (text, { line, offset }) =>
    text
      .split("\n")
      .slice(0, line - 1)
      .reduce((sum, each) => sum + each.length + 1, offset - 1);
  const textOf = (name) => texts.get(name) ?? project.read(name);
  return {
    request,
    type,
    stop: () => child.kill(),
    /** A request about the place of `needle` in an open file. */
    at: (command, name, needle, more) =>
      request(command, { file: project.path(name), ...placeOf(texts.get(name), needle), ...more }),
    errors: async (name) => [
      ...(await request("syntacticDiagnosticsSync", { file: project.path(name) })),
      ...(await request("semanticDiagnosticsSync", { file: project.path(name) })),
    ],
    marked: (name, { start, end }) => textOf(name).slice(offsetOf(textOf(name), start), offsetOf(textOf(name), end)),
    /** The file's text after the changes. */
    changed(name, changes) {
      const text = textOf(name);
      const edits = changes.map(({ start, end, newText }) => [offsetOf(text, start), offsetOf(text, end), newText]);
      return edits
        .sort(([a], [b]) => a - b)
        .reduceRight((result, [from, to, added]) => result.slice(0, from) + added + result.slice(to), text);
    },
  };
}
