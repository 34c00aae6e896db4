// A small application for each build tool to build. Its SQL depends on two files that only the compiler reads.
import { execFile, execFileSync, spawn } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { ROOT, scratchFolder } from "../../support/app.js";

// tidychain is copied, as tools treat a linked package as the application's own source. The rest is found further up.
const outer = scratchFolder();
const inner = join(outer, "workspace");
symlinkSync(join(ROOT, "node_modules"), join(outer, "node_modules"), "junction");
const manifest = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));

export function copyTidychain(folder) {
  for (const name of ["package.json", ...manifest.files].filter((each) => existsSync(join(ROOT, each)))) {
    cpSync(join(ROOT, name), join(folder, "node_modules/tidychain", name), { recursive: true });
  }
}

copyTidychain(inner);

export const TIDYCHAIN = join(inner, "node_modules/tidychain", manifest.bin.tidychain);
export const tool = (path) => join(ROOT, "node_modules", path);

/** The node_modules of a folder under toolchain/. Only one test file may ask for each, or two would install at once. */
export function toolchain(name) {
  const folder = join(import.meta.dirname, "toolchain", name);
  if (!existsSync(join(folder, "node_modules/.package-lock.json"))) {
    execFileSync("npm", ["ci", "--no-audit", "--no-fund", "--loglevel=error"], { cwd: folder });
  }
  return join(folder, "node_modules");
}

/** A sample from the manual: the first block of this language after the heading. */
export function documented(heading, language) {
  const page = readFileSync(join(ROOT, "docs/setup.md"), "utf8");
  const section = page.slice(page.search(new RegExp(`^#+ ${heading}$`, "m")));
  return new RegExp(`\`\`\`${language}\\n([^]*?)\`\`\``).exec(section)[1];
}

export const schemaNaming = (column) => `import { integer, table, text } from "tidychain";
export const pets = table("pets", { id: integer(), name: text().named("${column}") });
`;

export const PETS = {
  "src/schema.ts": schemaNaming("old_name"),
  "src/queries.ts": `import { chain } from "tidychain/macro";
import { pets } from "./schema.js";

export const named = (least: number) => chain(
  pets,
  filter(id >= !!least),
  select(name),
);
export function failInTs(): never {
  throw new Error("in queries.ts");
}
`,
  "src/loud.chain": `import { chain } from "tidychain/macro";
import { pets } from "./schema.js";
import { same } from "./same.js";
interface Options {
  id: number;
}
export const loud = (options: Options) => chain(
  pets,
  filter(id == !!same(options.id)),
  transmute({ name: name + "!" }),
);
export function failInChain(): never {
  throw new Error("in loud.chain");
}
`,
  "src/same.ts": "export const same = <T>(value: T): T => value;",
  "src/report.ts": `import Sqlite from "better-sqlite3";
import { wrap } from "tidychain/sqlite";
import { failInChain, loud } from "./loud.chain";
import { failInTs, named } from "./queries.js";

function placeOf(fail: () => never) {
  try {
    fail();
  } catch (error) {
    return /[\\w.]+:\\d+(?=:\\d+\\)?$)/m.exec((error as Error).stack!)![0];
  }
}

export async function report() {
  const client = new Sqlite(":memory:");
  client.exec("CREATE TABLE pets (id, old_name, new_name); INSERT INTO pets VALUES (1, 'a', 'b'), (2, 'old', 'new')");
  const db = wrap(client);
  const names = [...(await db.pull(named(2), "name")), ...(await db.pull(loud({ id: 2 }), "name"))];
  return { names, dialects: Object.keys(named(2).chain.sql), places: [placeOf(failInTs), placeOf(failInChain)] };
}
`,
  "src/app.ts": `import { report } from "./report.js";
report().then((result) => console.log(JSON.stringify(result)));
`,
};

/** What the application reports at first, after `editSchema`, and after `editManifest` too. */
export const FIRST = { names: ["old", "old!"], dialects: ["sqlite"], places: ["queries.ts:10", "loud.chain:13"] };
export const SECOND = { ...FIRST, names: ["new", "new!"] };
export const THIRD = { ...SECOND, dialects: ["sqlite", "postgres"] };

const PATIENCE = 180_000;

/** Polls until `read` gives something. It gives up before ava does, so that the test can still end its watchers. */
export async function until(read, describe = () => "") {
  for (const end = Date.now() + PATIENCE; Date.now() < end; await sleep(200)) {
    const value = await read();
    if (value) return value;
  }
  throw new Error(`Waited in vain. ${describe()}`);
}

const ENVIRONMENT = { NO_COLOR: "1", FORCE_COLOR: undefined, NODE_ENV: undefined };

export function createProject(files = PETS, fields = { type: "module" }, parent = inner) {
  const folder = mkdtempSync(join(parent, "app-"));
  const path = (name) => join(folder, name);
  const read = (name) => readFileSync(path(name), "utf8");
  function write(name, text) {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), typeof text === "string" ? text : JSON.stringify(text, null, 2));
  }
  const setDialects = (dialects) => write("package.json", { name: "app", ...fields, tidychain: { dialects } });

  /** Runs Node in the folder. */
  const run = (args, { node = process.execPath, env, cwd = folder } = {}) =>
    new Promise((resolve) =>
      execFile(node, args, { cwd, env: { ...process.env, ...ENVIRONMENT, ...env } }, (error, stdout, stderr) =>
        resolve({ code: error?.code ?? 0, stdout, stderr, output: stdout + stderr }),
      ),
    );

  /** The same, for a command that must succeed. */
  async function succeed(args, options) {
    const result = await run(args, options);
    if (result.code) throw new Error(`node ${args.join(" ")} exited with ${result.code}:\n${result.output}`);
    return result.stdout;
  }

  /** Starts a watcher that ends with the test. `next` waits for output that matches, after the last match. */
  function start(t, args, { node = process.execPath, env } = {}) {
    const child = spawn(node, args, { cwd: folder, env: { ...process.env, ...ENVIRONMENT, ...env }, detached: true });
    // The whole group, as esbuild's service can outlive its parent, and would keep these streams open.
    t.teardown(() => {
      try {
        process.kill(-child.pid, "SIGKILL");
      } catch {
        // It has ended by itself, or the platform has no groups.
        child.kill();
      }
    });
    let unread = "";
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (unread += chunk));
    const next = (pattern) =>
      until(
        () => {
          const match = pattern.exec(unread);
          if (match) unread = unread.slice(match.index + match[0].length);
          else if (child.exitCode !== null) throw new Error(`It ended without printing ${pattern}:\n${unread}`);
          return match;
        },
        () => `Nothing matched ${pattern} in:\n${unread}`,
      );
    return { next };
  }

  setDialects(["sqlite"]);
  for (const [name, text] of Object.entries(files)) write(name, text);
  return {
    folder,
    path,
    read,
    write,
    run,
    succeed,
    start,
    report: async (args, options) => JSON.parse(await succeed(["--enable-source-maps", ...args], options)),
    editSchema: () => write("src/schema.ts", schemaNaming("new_name")),
    breakSchema: () => write("src/schema.ts", schemaNaming("new_name").replace("name:", "title:")),
    editManifest: () => setDialects(["sqlite", "postgres"]),
  };
}

/** What `breakSchema` makes the compiler say. */
export const BROKEN = /src\/(queries\.ts:7:10|loud\.chain:10:21): error: .*`name`/;

/** Asserts that `report` follows each edit. It builds and runs the application, with whatever cache is there. */
export async function expectFresh(t, project, report) {
  t.deepEqual(await report(), FIRST);
  project.editSchema();
  t.deepEqual(await report(), SECOND);
  project.editManifest();
  t.deepEqual(await report(), THIRD);
}
