// The life of a throwaway database server and its folder.
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";

export const PASSWORD = "test-password";

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await promisify(server.close.bind(server))();
  return port;
}

/**
 * `watch` takes a new process, and waits until it prints `readyText` on its standard error. `kill` ends that with
 * `crashSignal`. `stop` also removes the folder, as does the end of this process.
 */
export function throwawayServer(name, { readyText, crashSignal }) {
  const folder = mkdtempSync(join(tmpdir(), `tidychain-${name.toLowerCase()}-`));
  let server;
  const isRunning = () => server.exitCode === null && !server.signalCode;
  const remove = () => {
    server?.kill(crashSignal);
    rmSync(folder, { recursive: true, force: true, maxRetries: 10 });
  };
  process.on("exit", remove);

  async function watch(started) {
    server = started;
    let log = "";
    server.stderr.on("data", (text) => log.length < 20_000 && (log += text));
    while (!log.includes(readyText)) {
      if (!isRunning()) throw new Error(`${name} did not start:\n${log}`);
      await sleep(20);
    }
  }

  async function kill() {
    if (!isRunning()) return;
    const exited = once(server, "exit");
    server.kill(crashSignal);
    await exited;
  }

  async function stop() {
    await kill();
    remove();
    process.off("exit", remove);
  }

  return { folder, watch, kill, stop };
}
