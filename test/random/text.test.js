// Seeded regular expressions against JavaScript's own. An engine gives the same result, or the build refuses.
import { isDeepStrictEqual } from "node:util";
import test from "ava";
import { ENGINES } from "../support/engines.js";
import { createLab } from "../support/lab.js";
import { Dice } from "./dice.js";
import { settings } from "./settings.js";

const { seed, numRuns } = settings(60);
const dice = new Dice(seed);

const CHARACTERS = [..."aaabbbAB1 2_-é🐧\\$\n"];
const ATOMS = ["a", "a", "b", "b", "ab", ".", "\\w", "\\d", "\\s", "\\S", "[ab]", "[^a]", "é", "🐧", " "];
const COUNTS = ["*", "+", "+", "?", "{2}", "{1,2}", "{0,2}", "{2,}"];
const ASSERTIONS = ["^", "$", "\\b", "\\b", "\\B", "(?=a)", "(?!b)", "(?<=a)"];
const REPLACEMENTS = ["", "-", "[$&]", "$1", "<$2|$1>", "$11", "$$1\\1", "$0$9$"];

function part(depth) {
  if (dice.chance(0.08)) return dice.pick(ASSERTIONS);
  const isGroup = depth < 2 && dice.chance(0.4);
  const atom = isGroup ? `(${dice.chance(0.25) ? "?:" : ""}${alternatives(depth + 1)})` : dice.pick(ATOMS);
  return dice.chance(isGroup ? 0.3 : 0.55) ? atom + dice.pick(COUNTS) + (dice.chance(0.25) ? "?" : "") : atom;
}

const sequence = (depth) => dice.times(1, depth ? 2 : 3, () => part(depth)).join("");
const alternatives = (depth) => dice.times(1, dice.chance(0.4) ? 3 : 1, () => sequence(depth)).join("|");

const word = () => dice.times(1, 9, () => dice.pick(CHARACTERS)).join("");
const WORDS = ["", null, "ab", "aab", "abab", ...dice.times(35, 35, word)];
const BOUND = "$1\\1$&\\";

/** Expressions with one pattern, each with what JavaScript makes of a text. */
function usesOf(source, flags) {
  const [once, every] = [`/${source}/${flags}`, `/${source}/g${flags}`];
  // V8 would also find an empty match between the halves of a code point.
  const [first, all] = ["u", "gu"].map((own) => new RegExp(`(?<=^|[^])(?:${source})`, own + flags));
  const groups = new RegExp(`${source}|`, "u").exec("").length - 1;
  const group = dice.between(0, groups);
  const replacement = dice.pick(REPLACEMENTS);
  return [
    [`${once}.test(w)`, (w) => first.test(w)],
    [`w.match(${once})[${group}]`, (w) => w.match(first)?.[group] ?? null],
    [`w.replace(${once}, ${JSON.stringify(replacement)})`, (w) => w.replace(first, replacement)],
    [`w.replaceAll(${every}, ${JSON.stringify(replacement)})`, (w) => w.replaceAll(all, replacement)],
    dice.pick([
      [`w.replace(${once}, !!bound)`, (w) => w.replace(first, () => BOUND)],
      [`w.replace(${every}, !!bound)`, (w) => w.replace(all, () => BOUND)],
      [`strCount(w, ${once})`, (w) => [...w.matchAll(all)].length],
    ]),
    groups
      ? [`w.match(${once})`, (w) => w.match(first)?.map((each) => each ?? null) ?? null]
      : [`w.split(${once})`, (w) => w.split(first)],
  ];
}

const CASES = Array.from({ length: numRuns }, () => usesOf(alternatives(0), dice.pick(["", "", "", "i", "s"])));
const tables = {
  words: { columns: { id: "integer()", w: "text().nullable()" }, rows: WORDS.map((w, id) => ({ id, w })) },
};
const options = { params: { bound: BOUND } };
const chainOf = (uses) =>
  `chain(words, arrange(id), transmute({ ${uses.map(([expression], i) => `x${i}: ${expression}`).join(", ")} }))`;

/** The share of the expressions that an engine must run. The others have RE2, or a way of their own with empty matches. */
const MIN_SHARES = { sqlite: 1, postgres: 0.7, odbc: 0.7 };

for (const engine of ENGINES) {
  test.serial(engine, async (t) => {
    // A lab for each engine, so that what one refuses is still run on the others.
    const lab = await createLab({ after: { always: t.teardown } }, tables, [engine]);
    function builds(use) {
      const [problem] = lab.app.compilationOf(lab.sourceOf(chainOf([use]), options)).diagnostics;
      if (problem) t.regex(problem.message, /cannot run/, use[0]);
      return !problem;
    }
    const running = CASES.map((uses) => uses.filter(builds)).filter((uses) => uses.length);
    const faults = [];
    for (const uses of running) {
      const rows = await lab.databases[engine].collect(await lab.query(chainOf(uses), options)).catch((error) => {
        faults.push(`${error.message.split("\n")[0]} in ${chainOf(uses)}`);
      });
      if (!rows) continue;
      for (const [i, [expression, work]] of uses.entries()) {
        const wrong = WORDS.map((w, id) => ({
          w,
          actual: rows[id][`x${i}`],
          expected: w === null ? null : work(w),
        })).find(({ actual, expected }) => !isDeepStrictEqual(actual, expected));
        if (wrong) faults.push(`${expression} ${JSON.stringify(wrong)}`);
      }
    }
    t.deepEqual(faults.slice(0, 10), []);
    const share = running.flat().length / CASES.flat().length;
    t.true(share >= (MIN_SHARES[engine] ?? 0.5), `Only ${share} of the expressions ran.`);
  });
}
