// Each client passes the driver suite and the corpus, under the runtimes that its users have.
import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import test from "ava";
import { freshPostgresUrl } from "../support/postgres.js";
import { compileCorpus } from "./compile-corpus.js";
import { nodeFolder, PACKAGES } from "./packages.js";

const program = (name) => join(PACKAGES, "node_modules", ".bin", name);
const RUNTIMES = {
  Node: [process.execPath],
  "Node 22.13": [join(nodeFolder("22.13"), "bin", "node"), "--no-warnings"],
  "Node 24": [join(nodeFolder("24"), "bin", "node"), "--no-warnings"],
  Bun: [program("bun")],
  Deno: [program("deno"), "run", "--allow-all", "--no-lock", "--node-modules-dir=manual"],
};

const SETTINGS = {
  sqlite: { dialects: ["sqlite"] },
  postgres: { dialects: ["postgres"] },
  duckdb: { dialects: ["duckdb"] },
  d1: { dialects: ["sqlite"], client: "d1" },
};

/** `refusals` matches the message of each case that the client may refuse. */
const EXAMS = [
  { subject: "node:sqlite", runtime: "Node 24", build: "sqlite" },
  { subject: "node:sqlite", runtime: "Node 22.13", build: "sqlite", refusals: /needs the function/ },
  { subject: "sqlite", runtime: "Deno", build: "sqlite" },
  { subject: "sqlite", runtime: "Bun", build: "sqlite" },
  { subject: "better-sqlite3 13", runtime: "Node 24", build: "sqlite" },
  { subject: "libsql", runtime: "Node", build: "sqlite", refusals: /needs the function/ },
  { subject: "d1", runtime: "Node 24", build: "d1", refusals: /^D1 cannot run/ },
  { subject: "pg", runtime: "Node", build: "postgres", isServed: true },
  { subject: "neon", runtime: "Node 24", build: "postgres", isServed: true },
  { subject: "postgres 3.4", runtime: "Node", build: "postgres", isServed: true },
  { subject: "pglite", runtime: "Node", build: "postgres" },
  { subject: "duckdb 2", runtime: "Node 24", build: "duckdb" },
];

const corpora = {};

for (const { subject, runtime, build, refusals, isServed } of EXAMS) {
  test.serial(`${subject} under ${runtime}`, async (t) => {
    corpora[build] ??= compileCorpus(SETTINGS[build]);
    const [command, ...flags] = RUNTIMES[runtime];
    const url = isServed ? [await freshPostgresUrl()] : [];
    const args = [...flags, join(import.meta.dirname, "exam.js"), subject, corpora[build], ...url];
    const env = { ...process.env, TZ: "Pacific/Kiritimati", DENO_NO_UPDATE_CHECK: "1", DO_NOT_TRACK: "1" };
    const { stdout } = await promisify(execFile)(command, args, { cwd: PACKAGES, env, timeout: 240_000 });
    const { suite, corpus } = JSON.parse(stdout.trim().split("\n").at(-1));
    t.log(`${suite.passed} of the suite; ${corpus.passed} of the corpus, and ${corpus.refused.length} refused`);
    t.deepEqual([...suite.failed, ...corpus.failed], []);
    t.true(suite.passed >= 10 && corpus.passed > 2 * corpus.refused.length);
    t.deepEqual(
      corpus.refused.filter((message) => !refusals?.test(message)),
      [],
    );
  });
}
