// Text functions against JavaScript's own, counting code points.
import test from "ava";
import { createLab } from "../support/lab.js";

const WORDS = [
  "",
  " ",
  "a",
  "Abc",
  "abcabc",
  "100%_",
  "it's",
  "back\\slash",
  "\t x\u00a0\n",
  "Olá 🐧!",
  "straße",
  "ΟΔΟΣ",
  "line\nbreak",
  "a1 b22",
  null,
];
const PARTS = ["", "a", "A", "bc", "%", "_", "\\", "🐧", "abcabcabc", "$&", null];
const lab = await createLab(test, {
  words: { columns: { id: "integer()", w: "text().nullable()" }, rows: WORDS.map((w, id) => ({ id, w })) },
  parts: { columns: { k: "integer()", p: "text().nullable()" }, rows: PARTS.map((p, k) => ({ k, p })) },
  offsets: { columns: { i: "integer()" }, rows: [-20, -3, -1, 0, 1, 2, 5, 20].map((i) => ({ i })) },
});
const OFFSETS = [-20, -3, -1, 0, 1, 2, 5, 20];
const points = (text) => [...text];
const padding = (w, length, fill) =>
  points(fill.repeat(30))
    .slice(0, Math.max(length - points(w).length, 0))
    .join("");

const OF_ONE = {
  "w.length": (w) => points(w).length,
  "w.trim()": (w) => w.trim(),
  "w.trimStart()": (w) => w.trimStart(),
  "w.trimEnd()": (w) => w.trimEnd(),
  'w.split("n")': (w) => w.split("n"),
  'w.split("")': points,
  "strSquish(w)": (w) => w.trim().replace(/\s+/g, " "),
  'w.replace(/(?<letter>[a-z])(\\d+)/, "$2$<letter>")': (w) => w.replace(/(?<letter>[a-z])(\d+)/, "$2$<letter>"),
  "w.toUpperCase()": (w) => w.toUpperCase(),
  "w.toLowerCase()": (w) => w.toLowerCase(),
  "w.slice(1)": (w) => points(w).slice(1).join(""),
  "w.slice(-2)": (w) => points(w).slice(-2).join(""),
  "w.slice(1, -1)": (w) => points(w).slice(1, -1).join(""),
  "w.slice(3, 1)": () => "",
  "w.padStart(4)": (w) => padding(w, 4, " ") + w,
  'w.padEnd(8, "xy")': (w) => w + padding(w, 8, "xy"),
  'w.replaceAll("", "-")': (w) => ["", ...w, ""].join("-"),
  "`<${w}>\\\\'`": (w) => `<${w}>\\'`,
};

for (const [expression, expected] of Object.entries(OF_ONE)) {
  test.serial(expression, async (t) => {
    await lab.expectRows(
      t,
      `chain(words, transmute({ id, x: ${expression} }))`,
      WORDS.map((w, id) => [id, w === null ? null : expected(w)]),
    );
  });
}

const OF_TWO = {
  "w.replace(p, p + p)": (w, p) => w.replace(p, () => p + p),
  'w.replace("a", p)': (w, p) => w.replace("a", () => p),
  "w.replace(/[ab]/g, p)": (w, p) => w.replace(/[ab]/g, () => p),
  "w.split(p)": (w, p) => (p ? w.split(p) : points(w)),
  "strCount(w, p)": (w, p) => (p ? w.split(p).length - 1 : points(w).length + 1),
  "w.startsWith(p)": (w, p) => w.startsWith(p),
  "w.endsWith(p)": (w, p) => w.endsWith(p),
  "w.includes(p)": (w, p) => w.includes(p),
  "w.indexOf(p)": (w, p) => (w.includes(p) ? points(w.slice(0, w.indexOf(p))).length : -1),
  'w.replaceAll(p, "[\\\\1$&]")': (w, p) => (p ? w.split(p) : ["", ...w, ""]).join("[\\1$&]"),
  "w.padStart(7, p)": (w, p) => padding(w, 7, p) + w,
  "w + p": (w, p) => w + p,
  "w == p": (w, p) => w === p,
  "w < p": (w, p) => Buffer.compare(Buffer.from(w), Buffer.from(p)) < 0,
};

for (const [expression, expected] of Object.entries(OF_TWO)) {
  test.serial(expression, async (t) => {
    const rows = WORDS.flatMap((w, id) =>
      PARTS.map((p, k) => [id, k, w === null || p === null ? null : expected(w, p)]),
    );
    await lab.expectRows(t, `chain(words, crossJoin(parts), transmute({ id, k, x: ${expression} }))`, rows);
  });
}

// An engine may search short and long stretches of text by different routines.
test.serial("an empty search finds every place, however much text there is", async (t) => {
  for (let id = 0; id < WORDS.length; id++) {
    await lab.expectRows(
      t,
      `chain(words, filter(id >= ${id}), transmute({ id, x: w.replaceAll("", "<>") }))`,
      WORDS.slice(id).map((w, offset) => [id + offset, w === null ? null : ["", ...w, ""].join("<>")]),
    );
  }
});

test.serial("no value can ask for a text of any size", async (t) => {
  const lengthOf = (text) => `chain(words, filter(id == 2), transmute({ x: ${text}.length }))`;
  const long = "ab".repeat(50_000);
  await lab.expectRows(t, lengthOf("w.padStart(!!n)"), [[1e6]], { params: { n: 1e6 } });
  await lab.expectRows(t, lengthOf("w.padEnd(!!n, !!long)"), [[1e6]], { params: { n: 1e6, long } });
  await lab.expectRows(t, lengthOf("w.padStart(!!n)"), [[1]], { params: { n: -3e9 } });
  await lab.expectFailure(t, lengthOf("w.padStart(!!n)"), /at most 1,000,000/, { params: { n: 3e9 } });
  await lab.expectFailure(t, lengthOf("w.padEnd(id * 1500000000)"), /at most 1,000,000/);
  t.regex(lab.errorOf(lengthOf("w.padEnd(3000000000)")), /at most 1,000,000/);
  await lab.expectRows(t, lengthOf('(w + !!long).replaceAll("aa", !!long)'), [[199_999]], { params: { long } });
  for (const search of ["a", ""]) {
    const replaced = lengthOf("(w + !!long).replaceAll(!!search, !!long)");
    await lab.expectFailure(t, replaced, /at most 10,000,000/, { params: { long, search } });
  }
});

test.serial("slice takes its ends from columns", async (t) => {
  const rows = OFFSETS.flatMap((a) => OFFSETS.map((b) => [a, b, points("Olá 🐧!").slice(a, b).join("")]));
  const chain =
    "chain(words, filter(id == 9), crossJoin(offsets), crossJoin(offsets), transmute({ i_x, i_y, x: w.slice(i_x, i_y) }))";
  await lab.expectRows(t, chain, rows);
});

const PATTERNS = [
  /^a/i,
  /c$/,
  /^.{6}$/u,
  /e.b/,
  /e.b/s,
  /\d{2}/,
  /^\w+$/,
  /\s/,
  /\bb\d/,
  /[^a-c]/i,
  /Á/i,
  /%_|\\/,
  /^(abc)+$/,
  /🐧/u,
  /\p{Lu}\p{Ll}/u,
  /^$/,
  /[\]'-]/,
];

for (const pattern of PATTERNS) {
  test.serial(`${pattern}.test(w)`, async (t) => {
    await lab.expectRows(
      t,
      `chain(words, transmute({ id, x: ${pattern}.test(w) }))`,
      WORDS.map((w, id) => [id, w === null ? null : pattern.test(w)]),
    );
  });
}

test.serial("text that no column collates sorts by code point", async (t) => {
  const chain =
    'chain(words, filter(id < 4), transmute({ x: caseWhen([id == 0, "b"], [id == 1, "B"], [id == 2, "_"], "a") }), arrange(x))';
  await lab.expectRows(t, chain, [["B"], ["_"], ["a"], ["b"]], { ordered: true });
});

test.serial("text parses to numbers and dates, or to null", async (t) => {
  const cases = [
    ["12", 12, 12, null],
    [" -3.7 ", -3, -3.7, null],
    ["+.5", 0, 0.5, null],
    ["1e3", 1000, 1000, null],
    ...["", "12abc", "0x10", "1,5", "NaN", "Infinity", "٣", "2023-02-29", "2024-13-01", "2024-2-3", "now"].map(
      (text) => [text, null, null, null],
    ),
    ["2024-02-29", null, null, "2024-02-29"],
  ];
  const chain = "chain(inline(!!rows, { s: text() }), mutate({ i: asInteger(s), r: asReal(s), d: asDate(s) }))";
  await lab.expectRows(t, chain, cases, { params: { rows: cases.map(([s]) => ({ s })) } });
});

test.serial("a regular expression matches U+0000 where the engine stores it", async (t) => {
  const tests = String.raw`a: /a.b/s.test(x), b: /^[\s\S]+$/.test(x), c: /a\0b/.test(x), d: /a[^\0]b/.test(x), e: /a[]b/.test(x)`;
  const query = await lab.query(`chain(inline(!!rows, { x: text() }), transmute({ ${tests} }))`, {
    params: { rows: [{ x: "a\0b" }] },
  });
  for (const [engine, db] of Object.entries(lab.databases)) {
    if (engine === "postgres" || engine === "odbc") await t.throwsAsync(db.collect(query));
    else t.deepEqual(await db.collect(query), [{ a: true, b: true, c: true, d: false, e: false }], engine);
  }
});

test.serial("U+0000 is a character like any other where the engine stores it", async (t) => {
  const texts = ["a\0b", "\0", "", "é😀\0\0z\\u0000", '\\\0"\n', "plain.", "12"];
  const points = (x) => [...x];
  const cases = {
    "x.length": (x) => points(x).length,
    "x.slice(2)": (x) => points(x).slice(2).join(""),
    "x.slice(1, 4)": (x) => points(x).slice(1, 4).join(""),
    "x.slice(-2)": (x) => points(x).slice(-2).join(""),
    "(x + x).slice(1).slice(1, -1)": (x) =>
      points(x + x)
        .slice(2, -1)
        .join(""),
    'x.endsWith("b")': (x) => x.endsWith("b"),
    'x.endsWith("a")': (x) => x.endsWith("a"),
    'x.endsWith("")': () => true,
    'x.endsWith("." + x)': () => false,
    'x.endsWith(!!"\\0b")': (x) => x.endsWith("\0b"),
    'x.startsWith(!!"\\0")': (x) => x.startsWith("\0"),
    'x.indexOf("z")': (x) => points(x).indexOf("z"),
    'x.padEnd(4, "-")': (x) => x + "-".repeat(Math.max(4 - points(x).length, 0)),
    '"x".padStart(4, !!"\\0-")': () => "\0-\0x",
    'x.replaceAll(!!"\\0", "<>")': (x) => x.replaceAll("\0", "<>"),
    'x.replaceAll(!!"b", !!"\\0")': (x) => x.replaceAll("b", "\0"),
    '(" " + x + "! ").trim()': (x) => `${x}!`,
  };
  const entries = Object.keys(cases).map((code, i) => `c${i}: ${code}`);
  const rows = "inline(!!rows, { id: integer(), x: text() }), arrange(id)";
  const query = await lab.query(`chain(${rows}, transmute({ ${entries} }))`, {
    params: { rows: texts.map((x, id) => ({ id, x })) },
  });
  for (const [engine, db] of Object.entries(lab.databases)) {
    if (engine === "postgres" || engine === "odbc") {
      await t.throwsAsync(db.collect(query));
      continue;
    }
    const found = await db.collect(query);
    for (const [i, [code, expected]] of Object.entries(cases).entries()) {
      t.deepEqual(
        found.map((row) => row[`c${i}`]),
        texts.map(expected),
        `${engine}: ${code}`,
      );
    }
  }
});
