import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { stripVTControlCharacters } from "node:util";
import Sqlite from "better-sqlite3";
import { TIDYCHAIN } from "../hosts/project.js";

/** It has no package.json and no node_modules, like a folder of downloads. */
export const folder = mkdtempSync(join(tmpdir(), "tidychain-explore-"));
process.on("exit", () => rmSync(folder, { recursive: true, force: true }));

writeFileSync(join(folder, "cars.csv"), "model,cyl,mpg\nMazda|RX4,6,21\n=Datsun,4,22.8\nHornet,6,21.4\n");
new Sqlite(join(folder, "shop.db"))
  .exec(
    `CREATE TABLE shops (id INTEGER PRIMARY KEY, town TEXT NOT NULL); INSERT INTO shops VALUES (1, 'Oslo'), (2, 'Rome');
     CREATE TABLE sales (id INTEGER NOT NULL, amount INTEGER NOT NULL); INSERT INTO sales VALUES (1, 5), (1, 6), (2, 7)`,
  )
  .close();

export const start = (args) => spawn(process.execPath, [TIDYCHAIN, ...args], { cwd: folder });

export async function outcomeOf(child) {
  const text = async (stream) => (stream.destroyed ? "" : (await stream.setEncoding("utf8").toArray()).join(""));
  const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
  return { code, stdout, stderr };
}

export function tidychain(args, input = "") {
  const child = start(args);
  child.stdin.end(input);
  return outcomeOf(child);
}

/** util-linux's `script` gives a command a real terminal. That of macOS takes no keys from a pipe. */
export const hasTerminal = process.platform === "linux";

export function inTerminal(t, args, env = {}) {
  const words = [process.execPath, TIDYCHAIN, ...args].map((word) => `'${word.replaceAll("'", "'\\''")}'`);
  const child = spawn("script", ["-qefc", `stty cols 60 rows 30; exec ${words.join(" ")}`, "/dev/null"], {
    cwd: folder,
    env: { ...process.env, SHELL: "/bin/sh", TERM: "xterm", ...env },
  });
  t.teardown(() => child.kill());
  const exited = once(child, "close");
  let unread = "";
  child.stdout.setEncoding("utf8").on("data", (text) => (unread += text));
  return {
    type: (keys) => child.stdin.write(keys),
    exitCode: async () => (await Promise.race([exited, setTimeout(60_000, ["still running"], { ref: false })]))[0],
    /** Waits until the pattern shows, and gives all that was shown since the last wait. */
    async shows(pattern) {
      while (!pattern.test(stripVTControlCharacters(unread))) {
        await once(child.stdout, "data", { signal: AbortSignal.timeout(60_000) }).catch(() => {
          throw new Error(`The terminal does not show ${pattern}, but:\n${stripVTControlCharacters(unread)}`);
        });
      }
      const shown = stripVTControlCharacters(unread);
      unread = "";
      return shown;
    },
  };
}
