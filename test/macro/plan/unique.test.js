import test from "ava";
import { compile } from "../../../dist/cjs/macro/compile.js";
import { isUnique } from "../../../dist/cjs/macro/plan/unique.js";
import { createApp } from "../../support/app.js";

const app = createApp();
const DECLARATIONS = `import { chain } from "tidychain/macro";
import { table, integer, text } from "tidychain";
import { sql } from "drizzle-orm";
import { index, pgTable, text as pgText, unique, uniqueIndex } from "drizzle-orm/pg-core";
const users = table("users", { id: integer().primaryKey(), team: integer(), mail: text(), nick: text().nullable() },
  { uniqueIndexes: [[{ lower: "mail" }], ["team", "nick"]], indexes: [["team"]] });
const posts = table("posts", { post: integer().primaryKey(), id: integer() });
const lower = (column) => sql\`lower(\${column})\`;
const word = () => pgText().notNull();
const tags = pgTable("tags", { a: word().unique(), b: word(), c: word(), d: word(), e: word(), f: word() }, (t) => [
  uniqueIndex().on(lower(t.b)), unique("cd").on(t.c, t.d.desc()), uniqueIndex().on(t.e).where(sql\`f > ''\`), index().on(t.f)]);
const named = chain(users, filter(nick != null), select({ key: id }, team));`;

/** Chains, and for each list of columns whether it is proved unique. */
const CASES = {
  "chain(users)": { id: true, mail: true, team: false, "team nick": false, "": false },
  "chain(users, filter(nick != null))": { "team nick": true },
  "chain(users, filter(id == !!x))": { "": true },
  "chain(users, filter(id == team))": { "": false, team: true },
  "chain(users, filter(team == 1, nick == !!x))": { "": true },
  "chain(users, when(!!x, filter(id == 1)))": { "": false },
  "chain(users, filter(id == 1 || id == 2))": { "": false },
  "chain(users, mutate({ id: id % 2 }))": { id: false },
  "chain(users, head(1))": { "": true },
  "chain(users, head(2))": { "": false },
  "chain(users, count(team))": { team: true, n: false },
  "chain(users, tally())": { "": true },
  "chain(posts, leftJoin(users, id))": { post: true, id: false, mail: false },
  "chain(users, leftJoin(posts, id))": { id: false, post: false, "id post": true },
  "chain(users, innerJoin(posts, id))": { post: true, id: false },
  "chain(users, fullJoin(posts, id))": { post: false },
  "chain(users, unionAll(users))": { id: false },
  "chain(named)": { key: true, team: false },
  "chain(tags)": { a: true, b: true, c: false, "c d": true, e: false, f: false },
};

for (const [chain, expected] of Object.entries(CASES)) {
  test(`what is unique in ${chain}`, (t) => {
    const { chains, diagnostics } = compile(app.path("app.ts"), `${DECLARATIONS}\n(x) => ${chain};`);
    t.is(diagnostics[0]?.message, undefined);
    const { relation, columns } = chains.at(-1).frame;
    const isProved = (names) =>
      isUnique(
        relation,
        columns.filter(({ name }) => names.split(" ").includes(name)),
      );
    t.deepEqual(Object.fromEntries(Object.keys(expected).map((names) => [names, isProved(names)])), expected);
  });
}
