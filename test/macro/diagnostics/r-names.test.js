// Each R name in the index of docs/dplyr.md, typed in a chain.
import { readFileSync } from "node:fs";
import test from "ava";
import { simplified } from "../../../dist/cjs/macro/diagnostics/suggest.js";
import { CALLS, STEPS } from "../../../dist/cjs/macro/hosts/editor/vocabulary.js";
import { METHODS } from "../../../dist/cjs/macro/resolve/functions/index.js";
import { isSentence } from "../../../dist/cjs/macro/resolve/hints.js";
import { R_SECTIONS } from "../../../dist/cjs/macro/resolve/r-names/index.js";
import { DPLYR_PAGE, dplyrPage } from "../../../scripts/dplyr-index.js";
import { createApp } from "../../support/app.js";
import { openDatabase } from "../../support/engines.js";
import { schemaSource } from "../../support/fixtures.js";

const app = createApp({ dialects: ["sqlite"] });
app.write("schema.ts", schemaSource());
const HEAD = 'import { chain } from "tidychain/macro";\nimport { penguins } from "./schema.js";\n';
const CHAINS = {
  source: (name) => `chain(${name}())`,
  verb: (name) => `chain(penguins, ${name}(year))`,
  selector: (name) => `chain(penguins, select(${name}(year)))`,
  function: (name) => `chain(penguins, mutate({ x: ${name}(year) }))`,
};
const hintOf = (place, name) => app.compilationOf(HEAD + CHAINS[place](name)).diagnostics[0]?.hint;
const OURS = [...STEPS.keys(), ...CALLS.keys()];

test("the page has the index as it is", (t) => {
  t.is(readFileSync(DPLYR_PAGE, "utf8"), dplyrPage(), "Run `npm run docs`.");
});

for (const { title, place, same, others } of R_SECTIONS) {
  test(`${title}: each name gets our spelling as its hint`, (t) => {
    const wrong = [];
    const expect = (name, ours) => {
      const hint = hintOf(place, name);
      if (hint !== (isSentence(ours) ? ours : `Did you mean \`${ours}\`?`)) wrong.push(`${name}: ${hint}`);
    };
    for (const name of same.match(/\S+/g) ?? []) {
      const ours = OURS.find((each) => simplified(each) === simplified(name));
      if (!ours) wrong.push(`${name} is not in the language`);
      else if (ours !== name) expect(name, ours);
    }
    for (const [names, ours] of Object.entries(others)) for (const name of names.split(" ")) expect(name, ours);
    t.deepEqual(wrong, []);
  });
}

test("each call and option that a hint shows exists", async (t) => {
  const db = await openDatabase("sqlite");
  t.teardown(() => db.close());
  const options = [...STEPS.values(), ...CALLS.values()].flatMap((word) => word.options ?? []);
  function exists(word) {
    if (word.startsWith("db.")) return word.slice(3) in db;
    if (word.startsWith(".")) return METHODS.has(word.slice(1));
    return [...OURS, ...options, "table"].includes(word);
  }
  const words = R_SECTIONS.flatMap(({ others }) => Object.values(others)).flatMap((ours) =>
    isSentence(ours) ? (ours.match(/(?:db\.|(?<!\.)\.)?\w+(?=\()|\$\w+|(?<=`)\w+(?=`)/g) ?? []) : [ours],
  );
  t.deepEqual([...new Set(words.filter((word) => !exists(word)))], []);
});
