// `npm run bench`. docs/performance.md explains the method.
import { spawnSync } from "node:child_process";
import { cpus, totalmem } from "node:os";
import { parseArgs } from "node:util";
import { ENGINES, openEngine } from "./support/engines.js";

const SECTIONS = [
  "reads",
  "clients",
  "nested",
  "pages",
  "inserts",
  "sql",
  "workloads",
  "rolling",
  "shards",
  "executors",
  "zones",
  "bundle",
  "build",
  "editor",
];
const ENGINES_OF = {
  reads: ["sqlite", "postgres"],
  clients: ["sqlite", "postgres"],
  nested: ["sqlite", "postgres"],
  pages: ["sqlite", "postgres"],
  inserts: ENGINES,
  sql: ENGINES,
  workloads: ENGINES,
  rolling: ENGINES,
  zones: ["sqlite"],
};
const USAGE = `Usage: npm run bench -- [section...] [engine...] [--only name] [--quick] [--cpu] [--profile]
  Sections: ${SECTIONS.join(", ")}
  Engines:  ${ENGINES.join(", ")}
  --only    One query of "reads", "nested", "sql" or "rolling", by its name in bench/app/
  --quick   Little data and few rounds, to check that everything runs and agrees
  --cpu     This process's CPU time in place of the wall clock
  --profile Also where the time goes, for "reads", "clients", "nested", "inserts", "sql" and "build"`;

function readArguments() {
  try {
    const flag = { type: "boolean" };
    const options = { only: { type: "string" }, quick: flag, cpu: flag, profile: flag };
    const { values, positionals } = parseArgs({ options, allowPositionals: true });
    const unknown = positionals.find((word) => ![...SECTIONS, ...ENGINES].includes(word));
    if (unknown) throw new Error(`There is no section or engine "${unknown}".`);
    const chosen = (all) =>
      all.some((word) => positionals.includes(word)) ? all.filter((word) => positionals.includes(word)) : all;
    return { ...values, sections: chosen(SECTIONS), engines: chosen(ENGINES) };
  } catch (error) {
    console.error(`${error.message}\n\n${USAGE}`);
    process.exit(2);
  }
}

const { sections, engines, only, quick, profile } = readArguments();
const jobs = sections.flatMap((section) =>
  ENGINES_OF[section]
    ? engines.filter((engine) => ENGINES_OF[section].includes(engine)).map((engine) => [section, engine])
    : [[section]],
);
// Exiting, unlike dying of the signal, still removes the Postgres server and the scratch folders.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(1));

if (jobs.length === 1) {
  const [[section, name]] = jobs;
  const { run } = await import(`./${section}/index.js`);
  // node:sqlite needs a later Node than the one that better-sqlite3 may have been built for.
  const isOwn = section === "clients" && name === "sqlite";
  const engine = isOwn ? { name, close() {} } : name && (await openEngine(name));
  await run({ engine, quick, profile, wants: (query) => !only || query === only }).finally(() => engine?.close());
} else {
  const memory = Math.round(totalmem() / 2 ** 30);
  console.log(
    `Node ${process.version}, ${process.platform}, ${cpus().length} cores of ${cpus()[0].model}, ${memory} GiB\n`,
  );
  const flags = process.argv.slice(2).filter((word) => ![...SECTIONS, ...ENGINES].includes(word));
  // A process for each table, so that none inherits another's heap or compiled code.
  for (const job of jobs) {
    const { status } = spawnSync(process.execPath, [import.meta.filename, ...job, ...flags], { stdio: "inherit" });
    if (status !== 0) process.exit(1);
  }
}
