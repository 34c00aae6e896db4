// Taking text apart, and the functions that come from stringr and readr.
import test from "ava";
import { createApp } from "../support/app.js";
import { ENGINES } from "../support/engines.js";
import { schemaSource } from "../support/fixtures.js";
import { createLab } from "../support/lab.js";

const TABLES = {
  notes: {
    columns: { id: "integer()", x: "text().nullable()", n: "integer().nullable()" },
    rows: [
      { id: 1, x: "a::b:::c", n: 7 },
      { id: 2, x: "a:", n: null },
      { id: 3, x: "", n: 0 },
      { id: 4, x: null, n: null },
    ],
  },
};
const lab = await createLab(test, TABLES);

/** Asserts what `expression` makes of each text `x`. */
function expectResults(t, expression, results) {
  const chain = `chain(inline(!!rows, { x: text() }), mutate({ result: ${expression} }))`;
  const params = { rows: Object.keys(results).map((x) => ({ x })) };
  return lab.expectRows(t, chain, Object.entries(results), { params });
}

test.serial("strToTitle starts each word as Unicode has them", async (t) => {
  if (ENGINES.includes("mysql")) {
    return t.regex(lab.errorOf("chain(notes, mutate({ title: strToTitle(x) }))"), /MySQL cannot run/);
  }
  await expectResults(t, "strToTitle(x)", {
    "o'NEIL and 'the' mc-donald’s": "O'neil And 'The' Mc-Donald’s",
    "1ST a_b x2Y e.g. 3.a": "1st A_b X2y E.g. 3.A",
    "ΟΔΟΣ ΩΣ ßa ǆem İSTANBUL": "Οδος Ως Ssa ǅem İstanbul",
    "e\u0301LAN\n🐧ok თბილისი": "E\u0301lan\n🐧Ok თბილისი",
    "": "",
  });
});

test.serial("strToTitle can be a key, and take an aggregate or a window", async (t) => {
  const options = { without: ["mysql"] };
  const grouped =
    'chain(notes, filter(id < 3), count({ key: strToTitle(x.slice(0, 2)) + "!" }), filter(key != asText(n)))';
  await lab.expectRows(t, grouped, [["A:!", 2]], options);
  await lab.expectRows(t, "chain(notes, summarize({ top: strToTitle(max(x)) }))", [["A::B:::C"]], options);
  const afterKey = "chain(notes, filter(id < 3), count({ key: x.slice(0, 1) }), transmute({ title: strToTitle(key) }))";
  await lab.expectRows(t, afterKey, [["A"]], options);
  const shifted = "chain(notes, arrange(id), transmute({ before: strToTitle(lag(x)) }))";
  await lab.expectRows(t, shifted, [[null], ["A::B:::C"], ["A:"], [""]], options);
});

test.serial("parseNumber takes the first number", async (t) => {
  await expectResults(t, "parseNumber(x)", {
    "a, b. -1,234.5 and 6": -1234.5,
    "about .5": 0.5,
    "7.": 7,
    "1.5e3 m": 1500,
    "2 eggs": 2,
    "- .": null,
  });
});

test.serial("separateWider takes a delimiter of several characters", async (t) => {
  const chain = 'chain(notes, separateWider(x, ["x", "y", "z"], { $delim: "::" }))';
  const expected = [
    [1, "a", "b", ":c", 7],
    [2, "a:", null, null, null],
    [3, "", null, null, 0],
    [4, null, null, null, null],
  ];
  await lab.expectRows(t, chain, expected, { columns: ["id", "x", "y", "z", "n"] });
});

test.serial("separateLonger goes on with the order by position", async (t) => {
  const chain = 'chain(notes, arrange(desc(id)), separateLonger(x, { $delim: "::" }), select(id, x))';
  const expected = [
    [4, null],
    [3, ""],
    [2, "a:"],
    [1, "a"],
    [1, "b"],
    [1, ":c"],
  ];
  await lab.expectRows(t, chain, expected, { ordered: true });
});

test.serial("a match is null or a list, in which a group that takes no part is null", async (t) => {
  const chain = `chain(notes, filter(x.match(/a/) != null),
    transmute({ id, found: x.match(/a(::)?(z)?/), first: found[1], beyond: x.match(/a/)[1] }))`;
  await lab.expectRows(t, chain, [
    [1, ["a::", "::", null], "::", null],
    [2, ["a", null, null], null, null],
  ]);
});

test.serial("unite joins in the order given, where the leftmost stood", async (t) => {
  const expected = [
    [1, "7, a::b:::c"],
    [2, "a:"],
    [3, "0, "],
    [4, ""],
  ];
  await lab.expectRows(t, 'chain(notes, unite("x", [n, x], { $sep: ", " }))', expected, { columns: ["id", "x"] });
  const grouped = 'chain(notes, filter(id < 3), groupBy(n), unite("key", [id, n]), select(key))';
  await lab.expectRows(t, grouped, [["1_7"], ["2"]]);
});

test("a bad pattern, replacement or option is a build error", (t) => {
  const ERRORS = {
    'mutate({ y: x.replaceAll(/a/, "b") })': /needs the flag g/,
    'mutate({ y: x.replace(/a/gy, "b") })': /flag y/,
    'mutate({ y: x.replace(/a/, "$`") })': /cannot hold \$`/,
    'mutate({ y: x.replace(/(?<a>.)/, "$<b>") })': /no group <b>/,
    "mutate({ y: x.replace(/a/, (found) => found) })": /function is not a value/,
    "mutate({ y: strCount(x, /(/) })": /Unterminated group/,
    "mutate({ y: x.split(/(,)/) })": /Write \(\?:/,
    "mutate({ y: x.match(/a/g) })": /flag g/,
    'mutate({ y: x.match("a") })': /needs a regular expression/,
    'separateLonger(x, { $delim: "" })': /between the pieces/,
    "separateLonger(x, { $delim: /,/ })": /is plain text/,
    'separateWider(x, ["a", "b"])': /\$delim/,
    'separateWider(x, ["a", "n"], { $delim: "," })': /two columns the name `n`/,
    'separateWider(n, ["a"], { $delim: "," })': /needs text/,
    'unite("id", [x, n])': /two columns the name `id`/,
  };
  for (const [step, message] of Object.entries(ERRORS)) t.regex(lab.errorOf(`chain(notes, ${step})`), message);
});

test("the build names an engine that would find another match", (t) => {
  const app = createApp({ dialects: ["sqlite", "duckdb"] });
  app.write("schema.ts", schemaSource(TABLES));
  const errorOf = (expression) => app.errorOf(lab.sourceOf(`chain(notes, mutate({ y: ${expression} }))`));
  t.regex(errorOf('x.replaceAll(/b*/g, "-")'), /DuckDB cannot run .* can match empty text/);
  t.regex(errorOf('x.replace(/(?:(a)|b)+/, "$1")'), /DuckDB cannot run an optional group within a repeat/);
  t.regex(errorOf('x.replace(/(a*)?b/, "$1")'), /DuckDB cannot run a repeat of a part that can match empty text/);
});
