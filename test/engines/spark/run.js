// Runs Spark's own tests and the language's beside a throwaway Spark, or on the server that TIDYCHAIN_SPARK_URL names.
// With `--part`, it runs those that fit in CI's time. Its other arguments go on to ava.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { startSpark, URL_VARIABLE } from "./server.js";

const OWN = "test/engines/spark/*.test.js";
const ALL = {
  suites: [OWN, "test/language/**/*.test.js", "test/random/{found,pipelines,text,windows,zones}.test.js"],
};
const PART = {
  suites: [OWN, "test/language/corpus.test.js", "test/random/pipelines.test.js"],
  env: { FUZZ_RUNS: "40" },
};

let tests;
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
  // Exiting, unlike dying of the signal, still removes the server.
  process.on(signal, () => (tests ? tests.kill(signal) : process.exit(1)));
}

const mode = process.argv.includes("--part") ? PART : ALL;
const given = process.argv.slice(2).filter((arg) => arg !== "--part");
const args = given.some((arg) => /(^|\/)test\//.test(arg)) ? given : [...given, ...mode.suites];
const server = process.env[URL_VARIABLE] ? undefined : await startSpark();
try {
  const env = {
    TIDYCHAIN_ENGINES: "spark",
    ...mode.env,
    ...process.env,
    ...(server && { [URL_VARIABLE]: server.url }),
  };
  // Some tests take all of the server's cores for a while, and others would time out meanwhile.
  const oneAtATime = given.some((arg) => /^(-c|--concurrency)/.test(arg)) ? [] : ["-c", "1"];
  const runner = join(import.meta.dirname, "..", "..", "run.js");
  tests = spawn(process.execPath, [runner, ...oneAtATime, ...args], { env, stdio: "inherit" });
  const [code] = await once(tests, "exit");
  process.exitCode = code ?? 1;
} finally {
  await server?.stop();
}
