// Chains, definitions and constants from other files.
import test from "ava";
import { createLab } from "../support/lab.js";

const lab = await createLab(test, {
  marks: { columns: { id: "integer()", x: "integer()" }, rows: [1, 2, 3, 4, 5].map((id) => ({ id, x: id * 10 })) },
});

test.before(() =>
  lab.app.load(
    `import { chain, define } from "tidychain/macro";
  import { marks } from "./schema.js";
  export const settings = { floor: 20, skip: 0 };
  export const KEYS = ["id"] as const;
  export const above = (min: number, max?: number) => chain(marks, filter(x > !!min), when(!!max, filter(x <= !!max)));
  export function top(n: number) { const count = n; return chain(above(0), arrange(desc(x)), head(!!count)); }
  export const middle = above(10, 40);
  export const high = define((v) => v > !!settings.floor);
  export const usual = define(() => [filter(high(x)), when(!!settings.skip, filter(id != !!settings.skip)), semiJoin(middle, id)]);
  export const optional = define((on, ...steps) => when(on, ...steps));
  export const stat = define((fn, v, by = 1) => summarize({ [\`stat_\${v}\`]: fn(v) * by }));`,
    "library.ts",
  ),
);

let count = 0;
async function expectIds(t, chain, ids, before = "") {
  const head = `import { chain } from "tidychain/macro"; import { marks } from "./schema.js"; import * as library from "./library.js";
    import { above, top, middle, high, usual, optional, stat, settings, KEYS } from "./library.js";`;
  const { query } = await lab.app.load(`${head}\n${before}\nexport const query = ${chain};`, `user${++count}.ts`);
  for (const [engine, db] of Object.entries(lab.databases)) {
    t.deepEqual((await db.collect(query)).map((row) => Object.values(row)[0]).sort(), ids, `${engine}: ${chain}`);
  }
  return query;
}

test.serial("a source brings its own values", async (t) => {
  await expectIds(t, "chain(above(20), filter(x < !!50))", [3, 4]);
  await expectIds(t, "chain(above(!!least, 30))", [3], "const least = 20;");
  await expectIds(t, "chain(above(10), antiJoin(above(30), id))", [2, 3]);
  await expectIds(t, "chain(library.middle, semiJoin(top(2), id))", [4]);
  await expectIds(t, "chain(top(3), head(1))", [5]);
});

test.serial("a source within a when is evaluated only if it holds", async (t) => {
  await expectIds(t, "chain(middle, when(!!o, semiJoin(above(o.min), id)))", [2, 3, 4], "const o = undefined;");
  await expectIds(t, "chain(middle, when(!!o, semiJoin(above(o.min), id)))", [4], "const o = { min: 30 };");
});

test.serial("a definition takes values and chains from its own file, when it is used", async (t) => {
  await expectIds(t, "chain(marks, usual())", [3, 4]);
  await expectIds(t, "chain(marks, library.usual())", [2, 4], "settings.floor = 10; settings.skip = 3;");
});

test.serial("a definition takes steps, functions, defaults and names", async (t) => {
  await expectIds(
    t,
    "chain(marks, optional(!!1, filter(id > 1), filter(id < !!4)), optional(!!0, head(0)), select(...!!KEYS))",
    [2, 3],
  );
  const query = await expectIds(t, "chain(marks, stat(max, x))", [50]);
  t.is(query.chain.columns[0][0], "stat_x");
  await expectIds(t, "chain(marks, stat((v) => sum(v + x), x, 2))", [600]);
});

test.serial("a source that changed since its reader was built is an error, and not a wrong row", async (t) => {
  const source = (steps) =>
    `import { chain } from "tidychain/macro"; import { marks } from "./schema.js"; export const some = chain(marks, ${steps});`;
  lab.app.compile("some.ts", source("filter(id > !!1)"));
  lab.app.compile(
    "reader.ts",
    'import { chain } from "tidychain/macro"; import { some } from "./some.js"; export const read = () => chain(some, tally());',
  );
  lab.app.compile("some.ts", source("head(!!3), filter(id > !!1)"));
  const { read } = await lab.app.load('export { read } from "./reader.js";');
  t.throws(read, { code: "STALE_BUILD" });
});

test.serial("a source is stale if it does something else with the same values", async (t) => {
  const source = (steps, setup = "") =>
    `import { chain, define } from "tidychain/macro"; import { marks } from "./schema.js";
    ${setup} export const some = chain(marks, ${steps});`;
  const readAfter = async (name, before, after) => {
    lab.app.compile(`${name}.ts`, before);
    const reader = `import { some } from "./${name}.js"; export const read = () => chain(some, tally());`;
    lab.app.compile(`${name}-reader.ts`, `import { chain } from "tidychain/macro"; ${reader}`);
    lab.app.compile(`${name}.ts`, after);
    return (await lab.app.load(`export { read } from "./${name}-reader.js";`)).read;
  };
  const changes = {
    valueless: (n) => source(`filter(id > ${n})`),
    gainsValue: (n) => source(`filter(id > ${["1", "!!1"][n]})`),
    step: (n) => source(`filter(id ${"<>"[n]} !!1)`),
    definition: (n) => source("filter(id > !!1, ok())", `const ok = define(() => x > ${n});`),
    constant: (n) => source("filter(id > !!1), distinct(...!!KEYS)", `const KEYS = ["${["id", "x"][n]}"];`),
    inner: (n) => source("filter(id > !!1), semiJoin(other, id)", `const other = chain(marks, head(${n}));`),
    raw: (n) => source(`filter(id > !!1, sql.boolean\`'${["d", "\\d"][n]}' = 'd'\`)`),
  };
  for (const [name, version] of Object.entries(changes)) {
    t.throws(await readAfter(name, version(0), version(1)), { code: "STALE_BUILD" }, name);
  }
  t.notThrows(await readAfter("layout", source("filter(id>!!1)"), source("/* new */ filter(id > !!(1 + 1))")));
});

test.serial("a source with no values may be imported as a type, or within a cycle", async (t) => {
  const macro = 'import { chain } from "tidychain/macro";';
  const some = 'import { marks } from "./schema.js"; export const some = chain(marks, filter(id == 1));';
  lab.app.write("unbuilt.ts", `${macro} ${some}`);
  const read = "export const read = chain(some, select(id));";
  const typed = await lab.app.load(`${macro} import type { some } from "./unbuilt.js"; ${read}`);
  lab.app.write("first.ts", `${macro} export { read } from "./second.js"; ${some}`);
  lab.app.compile("second.ts", `${macro} import { some } from "./first.js"; ${read}`);
  const cyclic = await lab.app.load(`${macro} export { read } from "./second.js"; ${some}`, "first.ts");
  for (const db of Object.values(lab.databases)) {
    t.deepEqual([await db.pull(typed.read, "id"), await db.pull(cyclic.read, "id")], [[1], [1]]);
  }
});

test.serial("a source that reads no table keeps its values when it is read twice", async (t) => {
  const setup = `const few = chain(sqlTable("select 1 as id union all select 2 union all select 3", { id: integer() }), filter(id < !!3));`;
  const top = "chain(few, summarize({ top: max(id) }))";
  await lab.expectRows(
    t,
    `chain(few, crossJoin(${top}), head(5))`,
    [
      [1, 2],
      [2, 2],
    ],
    { setup },
  );
  await lab.expectRows(t, "chain(few, filter(id > 1), unionAll(few), head(5))", [[1], [2], [2]], { setup });
});
