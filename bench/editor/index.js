// Completion in a real tsserver, from a keystroke to the list.
import assert from "node:assert/strict";
import { createProject } from "../../test/macro/typing/project.js";
import { startServer } from "../../test/macro/typing/tsserver.js";
import { median } from "../support/measure.js";
import { moduleWith, schemaWith } from "../support/project.js";
import { judged, printTable, showMs, showTime } from "../support/report.js";

const TABLES = 500;
const CHAINS = 20;
const TARGET_MS = 100;
const FILE = "src/app.ts";

/** Half-typed code with `|` for the cursor, and a name that must be offered there. */
const PLACES = {
  "A column in `filter`": ["chain(t7, filter(no|))", "note7"],
  "A verb": ["chain(t7, count(kind), arr|)", "arrange"],
  "A column after a join": ["chain(t7, leftJoin(t8, id), select(no|))", "note8"],
  "A variable after `!!`": ["chain(t7, filter(id == !!lea|))", "least"],
};

export async function run({ quick }) {
  const source = moduleWith(CHAINS, TABLES);
  const files = { "src/schema.ts": schemaWith(TABLES), [FILE]: source };
  const server = startServer(createProject(6, files, { compilerOptions: { plugins: [{ name: "tidychain/editor" }] } }));
  let keystrokes = 0;

  async function complete([code, wanted]) {
    const start = performance.now();
    await server.type(
      FILE,
      `${source}export const typed${++keystrokes} = (least: number) => ${code.replace("|", "")};\n`,
    );
    const { entries } = await server.at("completionInfo", FILE, code);
    const time = performance.now() - start;
    assert.ok(
      entries.some(({ name }) => name === wanted),
      `${wanted} is not offered in ${code}`,
    );
    return time;
  }

  try {
    const opening = await complete(Object.values(PLACES)[0]);
    const rows = [];
    for (const [title, place] of Object.entries(PLACES)) {
      const times = [];
      while (times.length < (quick ? 3 : 21)) times.push(await complete(place));
      rows.push([title, judged(showTime(times), median(times) < TARGET_MS), showMs(Math.max(...times))]);
    }
    rows.push(["The first, with starting tsserver", showMs(opening), ""]);
    printTable(`Completion with ${TABLES} tables`, ["Completing", `Time (target ${TARGET_MS} ms)`, "Slowest"], rows);
  } finally {
    server.stop();
  }
}
