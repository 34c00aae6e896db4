// The content mapper that gives `.chain` files their types and errors in TypeScript 7, which runs it as a process.
import { createMessageConnection } from "vscode-jsonrpc/node";

const connection = createMessageConnection(process.stdin, process.stdout);
connection.onRequest("initialize", () => ({ positionEncoding: "utf-16", diagnosticSource: "tidychain" }));
// TypeScript waits only a few seconds for the first answer, so the compiler is loaded after it.
connection.onRequest("openProject", async (request) => (await import("./requests.js")).openProject(request));
connection.onRequest("transform", async (request) => (await import("./requests.js")).transform(request));
connection.onRequest("closeProject", () => null);
connection.onClose(() => process.exit(0));
connection.listen();
