// `--profile`: where the time of tidychain's side of a comparison goes, by V8's sampling profiler.
import { Session } from "node:inspector/promises";
import { basename } from "node:path";
import { printTable } from "./report.js";

const PROFILE_MS = 3000;
const LEAST_SHARE = 0.005;
const NAMES = {
  __proto__: null,
  "(idle)": "Waiting for the engine",
  "(garbage collector)": "Garbage collector",
  "(program)": "Node",
};

const libraryOf = (url) => /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(url)?.[1];

const byFunction = ({ functionName, url }) =>
  `\`${functionName || "(anonymous)"}\` in ${url ? (libraryOf(url) ?? basename(url)) : "native code"}`;

/** For the compiler, whose time is spread over hundreds of functions. */
export function byModule({ url }) {
  const stage = /\/dist\/\w+\/(\w+\/[^/]+)/.exec(url)?.[1];
  return libraryOf(url) ?? stage ?? "Node's own modules and native code";
}

/** Prints each function's or module's own share of the samples that are taken while the peer runs. */
export async function printProfile(title, { before, run }, inputs = [undefined], nameOf = byFunction) {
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
      const name = NAMES[callFrame.functionName] ?? nameOf(callFrame);
      if (!isProfiler) samples.set(name, (samples.get(name) ?? 0) + hitCount);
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
