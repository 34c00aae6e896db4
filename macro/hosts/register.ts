// `tidychain/register`: with `node --import tidychain/register app.ts`, Node runs TypeScript that has chains in it.
import Module from "node:module";
import { pathToFileURL } from "node:url";
import { MessageChannel, type MessagePort, receiveMessageOnPort } from "node:worker_threads";
import { hasSyncHooks, initialize, load, resolve } from "./node/import-hooks.js";
import { hookRequire } from "./node/require-hooks.js";

const isWatched = Boolean(process.env.WATCH_REPORT_DEPENDENCIES && process.send);

/** `node --watch` follows what is loaded, and a schema that only chains use never is. */
function watch(path: string): void {
  if (isWatched) process.send!({ "watch:require": [path] });
}

function portToWatch(): MessagePort {
  const { port1, port2 } = new MessageChannel();
  port1.on("message", watch).unref();
  // A short script, or a failed build, ends before the messages come in.
  process.on("exit", () => {
    for (let next; (next = receiveMessageOnPort(port1));) watch(next.message as string);
  });
  return port2;
}

process.setSourceMapsEnabled(true);
hookRequire(watch);
if (hasSyncHooks) {
  initialize(watch);
  (Module as unknown as { registerHooks(hooks: object): void }).registerHooks({ resolve, load });
} else {
  const port = isWatched ? portToWatch() : undefined;
  Module.register("./node/import-hooks.js", pathToFileURL(__filename), { data: port, transferList: port && [port] });
}
