// Chains in the shapes that the optimizer looks for, which the random pipelines seldom make. Each must give the same rows
// with the rewrites of its dialect's hooks as without them.
// FUZZ_SEED=7 FUZZ_RUNS=2000 node test/run.js test/random/rewrites.test.js
import { pathToFileURL } from "node:url";
import test from "ava";
import { createLab, roundedTo, sorted } from "../support/lab.js";
import { compile, DIALECTS, renderDiagnostic, transformText } from "./compiler.js";
import { Dice } from "./dice.js";
import { settings } from "./settings.js";

const { seed, numRuns } = settings(25);
const dice = new Dice(seed);
const orNull = (value) => (dice.chance(0.2) ? null : value);
const listOf = (length, make) => Array.from({ length }, (_, index) => make(index));

const INSTANTS = ["2019-12-31T23:59:59.999", "2020-01-01T00:00:00.000", "2020-02-29T12:00:00.000"]
  .concat("2020-03-01T00:00:00.000", "2020-03-02T00:00:00.000", "2020-12-31T23:59:59.999", "2021-01-01T00:00:00.000")
  .map((text) => `${text}Z`);
const NAMES = ["ann", "Ann", "bob", "cy", ""];
const instant = () => new Date(dice.pick(INSTANTS));

const lab = await createLab(test, {
  users: {
    columns: { id: "integer().primaryKey()", name: "text().nullable()", team: "integer().nullable()" },
    rows: listOf(9, (id) => ({ id, name: orNull(dice.pick(NAMES)), team: orNull(dice.between(0, 3)) })),
  },
  posts: {
    columns: {
      post: "integer().primaryKey()",
      by: "integer().nullable()",
      nick: "text().nullable()",
      votes: "integer().nullable()",
      at: "timestamp().nullable()",
      seen: 'timestamp().storedAs("unixMillis").nullable()',
      local: 'timestamp().storedAs("withoutZone")',
      day: "date().nullable()",
    },
    options: '{ indexes: [["by", "at"], ["nick"], ["votes", "post"], ["at"], ["seen"]] }',
    rows: listOf(40, (post) => ({
      post,
      by: orNull(dice.between(0, 11)),
      nick: orNull(dice.pick(NAMES)),
      votes: orNull(dice.between(0, 3)),
      at: orNull(instant()),
      seen: orNull(instant()),
      local: instant(),
      day: orNull(dice.pick(INSTANTS).slice(0, 10)),
    })),
  },
});

let params;

function bound(value) {
  const name = `p${Object.keys(params).length}`;
  params[name] = value;
  return `!!${name}`;
}

const given = (value) => (dice.chance(0.5) ? bound(value) : JSON.stringify(value));
const maybe = (code) => (dice.chance(0.5) ? [code] : []);
const operator = () => dice.pick(["==", "==", "<", "<=", ">", ">="]);
const chainOf = (...steps) => `chain(${steps.flat().join(", ")})`;

const page = () =>
  `arrange(${dice.pick(["id", "desc(id)", "team, id"])}), head(${given(4)}, { $offset: ${given(dice.between(0, 3))} })`;
const fewUsers = () =>
  dice.pick([page(), page(), `filter(id == ${given(3)})`, `filter(team ${operator()} ${given(1)})`]);

function joinToSummary() {
  const [userKey, key] = dice.pick([
    ["id", "by"],
    ["id", "by"],
    ["team", "by"],
    ["name", "nick"],
  ]);
  const by = `$by: ${dice.chance(0.8) ? key : `[${key}, day]`}`;
  const summary = chainOf(
    "posts",
    maybe(`filter(votes != ${given(1)})`),
    maybe("mutate({ twice: (votes ?? 0) * 2 })"),
    dice.pick([
      `summarize({ n: n(), total: sum(votes), ${by} })`,
      `summarize({ n: n(), low: min(votes), last: max(at), mean: mean(votes), ${by} }), filter(n > 1)`,
      `arrange(desc(at), post), sliceHead(${given(2)}, { ${by} })`,
      `sliceMax(votes, 1, { ${by} })`,
      `arrange(post), mutate({ place: rowNumber(), ${by} }), filter(place <= 2)`,
      `arrange(votes, post), distinct(${key}, { $keepAll: true })`,
      `mutate({ share: votes / sum(votes), ${by} }), mutate({ all: n() })`,
    ]),
    maybe("mutate({ mark: 1 })"),
  );
  const verb = dice.pick([
    "leftJoin",
    "leftJoin",
    "innerJoin",
    "innerJoin",
    "semiJoin",
    "antiJoin",
    "rightJoin",
    "fullJoin",
  ]);
  const join = `${verb}(${summary}, { ${userKey}: ${key} })`;
  const counts = "leftJoin(chain(posts, count({ id: by }, { $name: 'written' })), id)";
  return dice.pick([
    chainOf("users", fewUsers(), join, maybe(counts)),
    chainOf(
      "users",
      verb === "innerJoin" || verb === "leftJoin" ? [join, `filter(id < ${given(4)})`] : [counts, page(), join],
    ),
    chainOf("users", counts, page(), join, "count(id)"),
    chainOf(summary, `${verb}(${chainOf("users", fewUsers())}, { ${key}: ${userKey} })`),
  ]);
}

function datePart() {
  const time = dice.pick(["at", "seen", "local", "day"]);
  const year = () => (dice.chance(0.7) ? given(2020) : bound(dice.pick([2019.5, 0, -1, 9999, 10_000, 2 ** 53 - 1])));
  const month = () =>
    dice.chance(0.7) ? given(dice.pick([2, 3, 12])) : bound(dice.pick([0, 13, 2.5, -10, 2 ** 53 - 1]));
  const day = dice.pick([...INSTANTS, "9999-12-31", "0001-01-01"]).slice(0, 10);
  const start = time === "day" ? given(day) : bound(new Date(day));
  const condition = dice.pick([
    `year(${time}) ${operator()} ${year()}`,
    `${year()} ${operator()} year(${time})`,
    `year(${time}) == ${year()} && month(${time}) == ${month()}`,
    `asDate(${time}) ${operator()} ${given(day)}`,
    `floorDate(${time}, "${dice.pick(["year", "quarter", "month", "week", "day"])}") == ${start}`,
  ]);
  const joined = chainOf("users", `leftJoin(${chainOf("posts", `filter(${condition})`)}, { id: by })`);
  return dice.chance(0.7) ? chainOf("posts", `filter(${condition})`) : joined;
}

function keyset() {
  const valueOf = {
    votes: () => dice.pick([1, 2, 1.5]),
    nick: () => "ann",
    at: instant,
    seen: instant,
    day: () => "2020-03-01",
  };
  const [first, second] = dice.some(Object.keys(valueOf), 2, 2);
  const [x, y] = [bound(valueOf[first]()), bound(valueOf[second]())];
  const tie = dice.chance(0.7) ? x : bound(valueOf[first]());
  const direction = dice.pick(["<", ">"]);
  const order = () => (dice.chance(0.8) ? direction : dice.pick(["<", ">", "<=", ">="]));
  const last = `post ${order()} ${given(20)}`;
  const rest = dice.pick([last, `(${second} ${order()} ${y} || (${second} == ${y} && ${last}))`]);
  return chainOf("posts", `filter(${first} ${order()} ${x} || (${first} == ${tie} && ${rest}))`);
}

function orAcrossTables() {
  const ofUser = () =>
    dice.pick([`team ${operator()} ${given(1)}`, "name == null", `name == ${given("ann")}`, "team == votes"]);
  const ofPost = () => dice.pick([`votes ${operator()} ${given(2)}`, "nick == null", 'nick.startsWith("a")', "true"]);
  const condition = listOf(dice.between(2, 3), () => `(${ofUser()} && ${ofPost()})`).join(" || ");
  return chainOf("users", `${dice.pick(["inner", "left", "full"])}Join(posts, { id: by })`, `filter(${condition})`);
}

const nullsLast = () =>
  chainOf(
    "posts",
    maybe(`filter(${dice.pick(["by == 3", "post > 5"])})`),
    maybe("leftJoin(users, { by: id })"),
    `arrange(desc(${dice.pick(["at", "votes", "seen", "nick"])}), post)`,
    `head(${given(dice.pick([0, 3, 36]))}, { $offset: ${given(dice.pick([0, 30]))} })`,
  );

let built = 0;

async function build(chain) {
  const name = `rewritten${built++}.js`;
  const [path, text] = [lab.app.path(name), lab.sourceOf(chain, { params }).replace(": any)", ")")];
  const compilation = compile(path, text);
  const [error] = compilation.diagnostics;
  if (error) throw new Error(renderDiagnostic(error, lab.app.folder));
  lab.app.write(name, transformText(path, text, compilation).code);
  return (await import(pathToFileURL(path).href)).default(params);
}

/** Only the `finish` of these two holds rewrites. Their work-arounds there play no part in these chains. */
const REWRITE_AT_FINISH = ["sqlite", "postgres"];

async function buildPlainly(chain) {
  const originals = Object.values(DIALECTS).map((dialect) => [dialect, dialect.hooks]);
  for (const [dialect, hooks] of originals) {
    const finish = REWRITE_AT_FINISH.includes(dialect.name) ? undefined : hooks.finish;
    dialect.hooks = { ...hooks, optimize: undefined, finish };
  }
  return build(chain).finally(() => originals.forEach(([dialect, hooks]) => (dialect.hooks = hooks)));
}

for (const [shape, times] of [
  [joinToSummary, 3],
  [datePart, 1],
  [keyset, 1],
  [orAcrossTables, 0.5],
  [nullsLast, 0.5],
]) {
  test.serial(`no rewrite changes a row: ${shape.name}`, async (t) => {
    let rewritten = 0;
    for (let run = 0; run < numRuns * times; run++) {
      t.timeout(120_000);
      params = {};
      const chain = shape();
      const [quick, plain] = [await build(chain), await buildPlainly(chain)];
      for (const [engine, db] of Object.entries(lab.databases)) {
        const { sql } = db.showQuery(quick);
        if (sql === db.showQuery(plain).sql) continue;
        rewritten++;
        const expected = sorted(await db.collect(plain));
        const message = `${engine}: ${chain}\n${JSON.stringify(params)}\n${sql}`;
        t.deepEqual(roundedTo(sorted(await db.collect(quick)), expected), expected, message);
      }
    }
    t.log(`${rewritten} statements were rewritten`);
    const hasEveryRewrite = REWRITE_AT_FINISH.every((engine) => engine in lab.databases);
    t.true(rewritten > 0 || !hasEveryRewrite);
  });
}
