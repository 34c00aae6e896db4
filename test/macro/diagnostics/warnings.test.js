import test from "ava";
import { createApp } from "../../support/app.js";

const HEAD = `import { integer, table, text } from "tidychain";
import { chain, define } from "tidychain/macro";
const film = table("film", { film_id: integer(), title: text(), last_update: text() });
const stock = table("stock", { stock_id: integer(), film_id: integer(), last_update: text() });
const rating = table("rating", { film_id: integer(), stars: integer() });
`;

const app = createApp();
const namesOf = (source, within = app) => within.warningsOf(HEAD + source).map(({ warning }) => warning);

function appWith(warnings) {
  const other = createApp();
  other.write("package.json", JSON.stringify({ tidychain: { warnings } }));
  return other;
}

test("a join with no keys warns if it matches on several columns, and names them", (t) => {
  for (const verb of ["innerJoin", "leftJoin", "rightJoin", "fullJoin", "semiJoin", "antiJoin"]) {
    const [{ warning, message }, ...others] = app.warningsOf(`${HEAD}chain(film, ${verb}(stock));`);
    t.deepEqual([warning, others], ["implicit-join-keys", []]);
    t.regex(message, /both sides have: film_id, last_update\./);
  }
  t.deepEqual(namesOf("chain(film, leftJoin(rating), leftJoin(stock, [film_id, last_update]));"), []);
});

test("a chain's warning is given once, however many chains read from it", (t) => {
  t.is(namesOf("const a = chain(film, leftJoin(stock));\nchain(a, head(1));\nchain(a, head(2));").length, 1);
});

test("a comment silences a warning in what follows it, or on its own line", (t) => {
  const comment = "// tidychain-ignore implicit-join-keys";
  const silenced = [
    `${comment}\nconst a = chain(\nfilm,\nleftJoin(stock));`,
    `chain(film,\n${comment}: both are the key\n// More words.\nleftJoin(stock));`,
    `chain(film, leftJoin(stock)); ${comment}`,
    "chain(film, /* tidychain-ignore unused-variable, implicit-join-keys */ leftJoin(stock));",
    `const stocked = define(() => [leftJoin(stock)]);\n${comment}\nchain(film, stocked());`,
  ];
  for (const source of silenced) t.deepEqual(namesOf(source), [], source);
  const kept = [
    "// tidychain-ignore unused-variable\nchain(film, leftJoin(stock));",
    `${comment}\nconst a = 1;\nchain(film, leftJoin(stock));`,
    `chain(film,\nhead(1), ${comment}\nleftJoin(stock));`,
    `const a = \`\n${comment}\n\`;\nchain(film, leftJoin(stock));`,
  ];
  for (const source of kept) t.deepEqual(namesOf(source), ["implicit-join-keys"], source);
});

test("package.json turns a warning off, or makes it an error", (t) => {
  const source = "chain(film, leftJoin(stock));";
  t.deepEqual(namesOf(source, appWith({ "*": "error", "implicit-join-keys": "off" })), []);
  t.regex(appWith("error").errorOf(HEAD + source), /^app.ts:6:13: error: `leftJoin` names no keys/);
  t.deepEqual(namesOf(`// tidychain-ignore implicit-join-keys\n${source}`, appWith("error")), []);
  t.regex(appWith({ "implicit-join-key": "off" }).errorOf(HEAD), /Did you mean `"implicit-join-keys"`/);
  t.regex(appWith("fail").errorOf(HEAD), /Unknown level "fail"[^]*"off", "warn", "error"/);
  t.regex(appWith(true).errorOf(HEAD), /must be a level/);
});

test("a bare column warns if a parameter or variable of its name is used nowhere else", (t) => {
  const [{ warning, message, span, fixes }, ...others] = app.warningsOf(
    `${HEAD}export const f = (title) => chain(film, filter(title.toLowerCase() == title), select(title));`,
  );
  t.deepEqual([warning, others], ["unused-variable", []]);
  t.is(message, "`title` is the column here, and the parameter `title` is never used.");
  t.deepEqual([span.file.text.slice(span.start - 3, span.end), fixes[0].replacement], ["== title", "!!title"]);
  const unused = [
    '(paid) => chain(film, mutate({ paid: film_id > 1 }), mutate({ state: paid ? "closed" : "open" }))',
    "({ film: { title } }) => chain(film, filter(last_update == title))",
    "(title) => () => [chain(film, transmute({ title })), chain(film, arrange(title))]",
    "function (stars) { return chain(rating, filter(film_id == 1), update({ stars: stars + stars })); }",
    "(request) => { const { title } = request; return chain(film, filter(last_update == title)); }",
    "(title) => { const own = define(() => last_update == title); return chain(film, filter(own())); }",
    "(title) => chain(film, filter(ifAny([last_update], (c) => c == title)))",
    "(title) => chain(film, filter(sql.boolean`lower(${title}) = ${title}`))",
    "(stars) => chain(film, innerJoin(rating, left.film_id == stars))",
  ];
  for (const source of unused) t.deepEqual(namesOf(`export const f = ${source};`), ["unused-variable"], source);
  const used = [
    "(title) => chain(film, filter(title == !!title))",
    "(title) => chain(film, when(!!title, arrange(title)))",
    "(title) => { console.log(title); return chain(film, select(title)); }",
    "(title) => [chain(film, select(title)), chain(film, filter(title == !!title))]",
    '(title) => chain(film, select(col("title")))',
    "({ title, ...rest }) => [rest, chain(film, select(title))]",
    "class { constructor(private title: string) { chain(film, select(title)); } }",
    "chain(film, filter(ifAny([title], (title) => title == 'a')))",
  ];
  for (const source of used) t.deepEqual(namesOf(`export const f = ${source};`), [], source);
  t.deepEqual(
    namesOf("export const title = 'a';\nconst stars = chain(rating, select(stars));\nchain(film, select(title));"),
    [],
  );
});
