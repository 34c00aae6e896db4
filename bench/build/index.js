// What chains add to a build.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { median, ratio } from "../support/measure.js";
import { judged, printTable, showTime } from "../support/report.js";

/** "About ten times", with room for the noise of the garbage collector. */
const MOST_GROWTH = 12;
const PROBE = join(import.meta.dirname, "probe.js");

function probe(name, argument = null) {
  const flags = process.argv.filter((flag) => flag === "--cpu");
  const args = ["--expose-gc", PROBE, name, JSON.stringify(argument), ...flags];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: "utf8" }));
}

function growthRow(title, sizes) {
  const [small, large] = probe("growth", sizes).map((times, index) => ({
    times,
    bytes: median(Array.from({ length: 3 }, () => probe("memory", sizes[index]))),
  }));
  const showSize = ({ times, bytes }) => `${showTime(times)}, ${(bytes / 1e6).toFixed(1)} MB`;
  const factors = [ratio(large.times, small.times), large.bytes / small.bytes];
  return [
    title,
    showSize(small),
    showSize(large),
    ...factors.map((by) => judged(`${by.toFixed(1)}×`, by <= MOST_GROWTH)),
  ];
}

export async function run({ quick, profile }) {
  const within = (times, most) => judged(showTime(times), median(times) <= most);
  const firsts = Array.from({ length: quick ? 1 : 7 }, () => probe("first"));
  printTable(
    "The build",
    ["Step", "Time", "Target"],
    [
      ["The first chain, with loading the plugin and the compiler", within(firsts, 800), "800 ms"],
      ["Each chain once warm", within(probe("warm"), 1), "1 ms"],
      ["A file of 200 functions with no macro import", showTime(probe("untouched")), "The compiler is not loaded"],
    ],
  );
  if (profile) execFileSync(process.execPath, [PROBE, "profile"], { stdio: "inherit" });
  const few = quick ? 20 : 100;
  const [small, large] = [few, few * 10].map((count) => count.toLocaleString("en"));
  printTable(
    "Ten times the source",
    ["Source", "Small", "Large", "Time", "Memory"],
    [
      growthRow(`${small} and ${large} chains, on 50 tables`, [
        [few, 50],
        [few * 10, 50],
      ]),
      growthRow(`${small} and ${large} tables, with 20 chains`, [
        [20, few],
        [20, few * 10],
      ]),
      growthRow(`${small} and ${large} tables, with a chain on each`, [
        [few, few],
        [few * 10, few * 10],
      ]),
    ],
  );
}
