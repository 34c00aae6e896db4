// `--profile`: where the time of tidychain's side of a comparison goes, by V8's sampling profiler.
import { Session } from "node:inspector/promises";
import { basename } from "node:path";
import { printTable } from "./report.js";

const PROFILE_MS = 3000;
const LEAST_SHARE = 0.005;
const NAMES = { "(idle)": "Waiting for the engine", "(garbage collector)": "Garbage collector", "(program)": "Node" };

function nameOf({ functionName, url }) {
  if (NAMES[functionName]) return NAMES[functionName];
  const library = /node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(url)?.[1];
  return `\`${functionName || "(anonymous)"}\` in ${url ? (library ?? basename(url)) : "native code"}`;
}

/** Prints each function's own share of the samples that are taken while the peer runs. */
export async function printProfile(title, { before, run }, inputs = [undefined]) {
  const session = new Session();
  session.connect();
  await session.post("Profiler.enable");
  await session.post("Profiler.setSamplingInterval", { interval: 200 });
  const samples = new Map();
  for (const end = performance.now() + PROFILE_MS; performance.now() < end;) {
    await before?.();
    await session.post("Profiler.start");
    // What needs a fresh table runs once in each profile.
    do for (const input of inputs) await run(input);
    while (!before && performance.now() < end);
    for (const { callFrame, hitCount } of (await session.post("Profiler.stop")).profile.nodes) {
      const isProfiler = callFrame.url.startsWith("node:inspector") || callFrame.functionName === "dispatch";
      if (!isProfiler) samples.set(nameOf(callFrame), (samples.get(nameOf(callFrame)) ?? 0) + hitCount);
    }
  }
  session.disconnect();
  const total = [...samples.values()].reduce((sum, count) => sum + count, 0);
  const lines = [...samples]
    .filter(([, count]) => count / total >= LEAST_SHARE)
    .sort(([, a], [, b]) => b - a)
    .map(([name, count]) => [name, `${((100 * count) / total).toFixed(1)}%`]);
  printTable(`Profile: ${title}`, ["Where", "Share of the time"], lines);
}
