// Searches that become LIKE, a range or a quick first test must still find just what JavaScript finds.
import test from "ava";
import { createLab } from "../support/lab.js";

const TEXTS = [
  "",
  "ab",
  "aB",
  "a b",
  "a\nb",
  "ba",
  "xaby",
  "ab\n",
  "a%b",
  "a_b",
  "a\\b",
  "a\\",
  "%",
  "a*[b?",
  "aé",
  "a😀b",
  "a\u{10ffff}",
  "it's",
];
const lab = await createLab(test, {
  notes: {
    columns: { id: "integer()", note: "text().nullable()" },
    rows: [...TEXTS, null].map((note, id) => ({ id, note })),
  },
});

const idsWhere = (holds) => TEXTS.flatMap((text, id) => (holds(text) ? [[id]] : []));

async function expectFound(t, condition, holds, options) {
  await lab.expectRows(t, `chain(notes, filter(${condition}), select(id))`, idsWhere(holds), options);
  const others = idsWhere((text) => !holds(text));
  await lab.expectRows(t, `chain(notes, filter(!${condition}), select(id))`, others, options);
}

const PATTERNS = [
  /ab/,
  /a.*b/,
  /a.*b/s,
  /^a.*b$/s,
  /^ab$/,
  /^a/,
  /b$/,
  /.*ab.*/,
  /^.*b/,
  /a.*$/,
  /a.b/,
  /ab?/,
  /a%/,
  /a.*%/,
  /a.*\\b/,
  /_|%/,
  /a\\/,
  /a\*\[/,
  /ab/i,
  /😀b/,
];

for (const pattern of PATTERNS) {
  // A chain's patterns count code points.
  const { source, flags } = pattern;
  test(`${pattern}`, (t) =>
    expectFound(t, `${pattern}.test(note)`, (text) => new RegExp(source, `${flags}u`).test(text)));
}

for (const method of ["includes", "startsWith", "endsWith"]) {
  test(`${method} takes wildcards as plain text`, async (t) => {
    for (const part of ["", "a", "%", "a_", "\\", "a\\"]) {
      const holds = (text) => text[method](part);
      await expectFound(t, `note.${method}(!!part)`, holds, { params: { part } });
      await expectFound(t, `note.${method}(${JSON.stringify(part)})`, holds);
    }
  });
}
