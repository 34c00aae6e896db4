// One measurement in a new process, through the transform hook of the Rollup plugin, which all bundlers share.
import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { createApp } from "../../test/support/app.js";
import { now } from "../support/measure.js";
import { byModule, printProfile } from "../support/profile.js";
import { moduleWith, moduleWithoutChains, schemaWith } from "../support/project.js";

const require = createRequire(import.meta.url);
const app = createApp();
let edits = 0;

function timed(work) {
  const start = now();
  work();
  return now() - start;
}

function loadPlugin() {
  const { handler } = require("tidychain/rollup")().transform;
  return (source) => handler.call({ addWatchFile() {} }, source, app.path("app.ts"));
}

/** Each text is new, so that no cache of parsed files can answer. */
const edited = (source) => `${source}\n// ${++edits}`;

const compiles = (transform, source) => assert.ok(transform(edited(source)).code.includes("SELECT"));

const repeated = (count, measure) => Array.from({ length: count }, measure);

/** The schema changes each time too, so that reading it counts. */
function withProject([chains, tables], work) {
  app.write("schema.ts", edited(schemaWith(tables)));
  return work(moduleWith(chains, tables));
}

/** Builds a file of 20 chains, as it has done 100 times before. */
function warmBuild() {
  app.write("schema.ts", schemaWith(50));
  const [transform, source] = [loadPlugin(), moduleWith(20, 50)];
  const buildOnce = () => compiles(transform, source);
  repeated(100, buildOnce);
  return buildOnce;
}

function liveBytes() {
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

const PROBES = {
  first() {
    app.write("schema.ts", schemaWith(10));
    return timed(() => compiles(loadPlugin(), moduleWith(1, 10)));
  },

  untouched() {
    const [transform, source] = [loadPlugin(), moduleWithoutChains(200)];
    const times = repeated(21, () => timed(() => repeated(100, () => assert.ok(!transform(source)))) / 100);
    assert.ok(!Object.keys(require.cache).some((path) => path.includes("ts-morph")), "The compiler was loaded");
    return times;
  },

  warm() {
    const buildOnce = warmBuild();
    return repeated(50, () => timed(buildOnce) / 20);
  },

  growth(sizes) {
    const transform = loadPlugin();
    const timeOf = (size) => withProject(size, (source) => timed(() => compiles(transform, source)));
    const rounds = repeated(6, () => sizes.map(timeOf)).slice(1);
    return sizes.map((_, index) => rounds.map((round) => round[index]));
  },

  /** Only small builds come before it, as what a large one leaves behind would be freed during the reading. */
  memory(size) {
    const { Build } = require("../../dist/cjs/macro/hosts/build.js");
    const build = (source) => new Build(app.path("app.ts"), edited(source));
    repeated(30, () => void withProject([10, 10], build));
    const before = liveBytes();
    const held = withProject(size, build);
    const bytes = liveBytes() - before;
    assert.deepEqual(held.compilation.diagnostics, []);
    return bytes;
  },
};

const [name, argument] = process.argv.slice(2);
if (name === "profile") await printProfile("a warm build", { run: warmBuild() }, undefined, byModule);
else console.log(JSON.stringify(PROBES[name](JSON.parse(argument))));
