// Runs ava, with these arguments, beside a throwaway Postgres.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { startPostgres, URL_VARIABLE } from "./support/postgres.js";

let ava;
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
  // Exiting, unlike dying of the signal, still removes the server.
  process.on(signal, () => (ava ? ava.kill(signal) : process.exit(1)));
}

const server = await startPostgres();
try {
  const entrypoints = dirname(fileURLToPath(import.meta.resolve("ava")));
  const env = { ...process.env, [URL_VARIABLE]: server.url };
  ava = spawn(process.execPath, [join(entrypoints, "cli.mjs"), ...process.argv.slice(2)], { env, stdio: "inherit" });
  const [code] = await once(ava, "exit");
  process.exitCode = code ?? 1;
} finally {
  await server.stop();
}
