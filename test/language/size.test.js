// Output grows in step with a chain, and a chain past a limit is refused.
import test from "ava";
import { createLab } from "../support/lab.js";

const range = (length) => Array.from({ length }, (_, i) => i);
const WIDE = range(1000);
const lab = await createLab(test, {
  one: { columns: { x: "real().nullable()" }, rows: [{ x: 1 }] },
  wide: {
    columns: Object.fromEntries(WIDE.map((i) => [`c${i}`, "boolean()"])),
    rows: [Object.fromEntries(WIDE.map((i) => [`c${i}`, i % 2 === 0]))],
  },
});

function expectLinear(t, chainOf, size, options) {
  const [small, large] = [size, size * 4].map(
    (n) => lab.app.compile("size.ts", lab.sourceOf(chainOf(n), options)).length,
  );
  t.true(large < small * 5, `${small} characters grew to ${large}`);
}

test.serial("200 steps that each read the column before twice", async (t) => {
  const chainOf = (n) => `chain(one, ${range(n).map(() => "mutate({ x: x + x })")})`;
  expectLinear(t, chainOf, 50);
  await lab.expectRows(t, chainOf(200), [[2 ** 200]]);
});

test.serial("200 steps that each keep their column", async (t) => {
  const chainOf = (n) =>
    `chain(one, rename({ x0: x }), ${range(n).map((i) => `mutate({ x${i + 1}: x${i} + x${i} })`)})`;
  expectLinear(t, chainOf, 100);
  await lab.expectRows(t, chainOf(200), [range(201).map((i) => 2 ** i)]);
});

test.serial("nested functions that spell an argument twice", async (t) => {
  const chainOf = (n) =>
    `chain(one, mutate({ x: ${range(n).reduce((inner) => `round(mod(least(${inner}, 5), 7))`, "x")} }))`;
  expectLinear(t, chainOf, 5);
  await lab.expectRows(t, chainOf(10), [[1]]);
});

test.serial("30 optional filters", async (t) => {
  const chainOf = (n) => `chain(one, ${range(n).map((i) => `when(!!on[${i}], filter(x > !!${i}))`)})`;
  const params = (...on) => ({ params: { on: range(30).map((i) => on.includes(i)) } });
  expectLinear(t, chainOf, 30, params());
  await lab.expectRows(t, chainOf(30), [[1]], params(0));
  await lab.expectRows(t, chainOf(30), [], params(0, 29));
});

test.serial("chains that each read the one before twice", async (t) => {
  const setup = (n) =>
    [
      "const c0 = chain(one, filter(x > !!0));",
      ...range(n).map((i) => `const c${i + 1} = chain(c${i}, semiJoin(c${i}, x));`),
    ].join("\n");
  await lab.expectRows(t, "chain(c5)", [[1]], { setup: setup(5) });
  const code = lab.app.compile("size.ts", lab.sourceOf("chain(c40)", { setup: setup(40) }));
  t.true(code.length < 2_000_000, `${code.length} characters`);
});

test.serial("a table of 1,000 columns", async (t) => {
  await lab.expectRows(t, "chain(wide, mutate({ ...across(everything(), (c) => !c) }))", [
    WIDE.map((i) => i % 2 === 1),
  ]);
  await lab.expectRows(t, "chain(wide, pivotLonger(everything()), summarize({ n: sum(value) }))", [[500]]);
});

test("definitions that double are refused", (t) => {
  const doubling = (first, next) =>
    [`const d0 = define(${first});`, ...range(40).map((i) => `const d${i + 1} = define(${next(`d${i}`)});`)].join("\n");
  t.regex(
    lab.errorOf("chain(one, mutate({ x: d40(x) }))", {
      setup: doubling("(v) => v + v", (d) => `(v) => ${d}(v) + ${d}(v)`),
    }),
    /200,000 expressions, which is the limit/,
  );
  t.regex(
    lab.errorOf("chain(one, d40())", { setup: doubling("() => [head(1)]", (d) => `() => [${d}(), ${d}()]`) }),
    /5,000 steps, which is the limit/,
  );
});

test("nesting past the limit is refused", (t) => {
  for (const [open, close] of [
    ["abs(", ")"],
    ["- ", ""],
    ["x > 0 ? 1 : ", ""],
    ["", " + x"],
    ["", ".trim()"],
  ]) {
    for (const depth of [800, 20_000]) {
      const deep = `${open.repeat(depth)}x${close.repeat(depth)}`;
      // This asks the compiler alone, as Babel's own parser would run out of stack first.
      const build = () => lab.warningsOf(`chain(one, mutate({ y: ${deep} }))`);
      t.throws(build, { message: /400 levels deep, which is the limit/ }, open + close);
    }
  }
  const calls = lab.sourceOf(`chain(one, mutate({ y: ${"abs(".repeat(800)}x${")".repeat(800)} }))`);
  t.throws(() => lab.app.compile("deep.ts", calls, { plugins: ["module:tidychain/babel"] }), {
    message: /400 levels deep, which is the limit/,
  });
  t.regex(
    lab.errorOf(
      `chain(one, filter(${range(450)
        .map((i) => `x == ${i}`)
        .join(" || ")}))`,
    ),
    /400 levels deep, which is the limit[^]*isIn/,
  );
  t.regex(
    lab.errorOf("chain(one, mutate({ y: again(again) }))", { setup: "const again = define((f) => f(f));" }),
    /cycle|limit/,
  );
});
