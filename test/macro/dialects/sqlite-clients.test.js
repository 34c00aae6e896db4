// An application whose SQLite client cannot add functions hears so in the build.
import test from "ava";
import { createApp } from "../../support/app.js";

function appWith(manifest) {
  const app = createApp();
  app.write("package.json", JSON.stringify({ type: "module", ...manifest }));
  return app;
}

const sourceOf = (steps) => `import { decimal, integer, table, text, timestamp } from "tidychain";
import { chain } from "tidychain/macro";
const t = table("t", { n: integer(), s: text(), at: timestamp(), price: decimal(30, 2) });
export default (x) => chain(t, ${steps});`;

const LOUD = sourceOf("mutate({ loud: s.toUpperCase() })");

test("a chain that needs a function fails where package.json names such a client", (t) => {
  t.regex(
    appWith({ tidychain: { client: "d1" } }).errorOf(LOUD),
    /app\.ts:4:\d+: error: D1 cannot run this, which needs/,
  );
  t.regex(appWith({ dependencies: { "@libsql/client": "*" } }).errorOf(LOUD), /libSQL cannot run/);
  t.regex(appWith({ devDependencies: { wrangler: "*" } }).errorOf(sourceOf("arrange(price)")), /D1 cannot run/);
  t.regex(appWith({ tidychain: { client: "d2" } }).errorOf(LOUD), /Unknown client "d2"/);
});

test("it builds beside another client", (t) => {
  for (const manifest of [
    { dependencies: { "@libsql/client": "*", "better-sqlite3": "*" } },
    { dependencies: { "@libsql/client": "*" }, tidychain: { client: "node:sqlite" } },
  ]) {
    t.regex(appWith(manifest).compile("app.ts", LOUD), /tc_upper/);
  }
});

test("checks, dates and medians are plain SQL", (t) => {
  const steps = "filter(at > !!x), summarize({ m: median(n * n * n), $by: s, latest: max(at + months(1)) })";
  t.notRegex(
    appWith({ tidychain: { client: "d1", dialects: ["sqlite"] } }).compile("app.ts", sourceOf(steps)),
    /functions:/,
  );
});
