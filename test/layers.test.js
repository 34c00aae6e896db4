// The lint rules that hold the source's layout must be able to fail. `npm run lint` shows that the source passes.
import test from "ava";
import { ESLint } from "eslint";
import { ROOT } from "./support/app.js";

const eslint = new ESLint({ cwd: ROOT, ruleFilter: ({ ruleId }) => /^layers\/|^no-restricted-imports$/.test(ruleId) });

async function problemsOf(filePath, text) {
  const [{ messages }] = await eslint.lintText(text, { filePath });
  return messages.map(({ message }) => message).join("\n");
}

const REFUSED = [
  ["macro/resolve/new.ts", 'import { PLOTS } from "../plot/steps.js";', /plot\/steps\.ts is in a layer above/],
  ["macro/plan/new.ts", 'import type { Sql } from "../sql/text.js";', /sql\/text\.ts is in a layer above/],
  ["macro/plan/new.ts", 'export type Text = import("../sql/text.js").Sql;', /in a layer above/],
  ["macro/sql/new.ts", 'export * from "../dialects/standard.js";', /in a layer above/],
  ["macro/read/new.ts", 'export const load = () => require("../compile.js");', /in a layer above/],
  ["runtime/database/new.ts", 'await import("../../macro/limits.js");', /in a layer above/],
  ["runtime/engines/new.ts", 'import type { Scope } from "../database/scope.js";', /in a layer above/],
  ["macro/emit/new.ts", 'import "../../runtime/compiled/checks.js";', /only runtime\/contract/],
  ["runtime/contract/statement.ts", 'import type { Query } from "./query.js";', /leads back here/],
  ["macro/elsewhere/new.ts", "export {};", /is in no layer/],
  ["macro/plan/expr.ts", 'import type { Select } from "./select.js";', /leads back here: macro\/plan\/select\.ts/],
  ["macro/sql/new.ts", "// For MariaDB.", /particular to MariaDB/],
  ["macro/read/new.ts", 'import { ts } from "ts-morph";', /Import macro\/typescript\.ts/],
];

for (const [path, text, message] of REFUSED) {
  test(`${path} may not hold: ${text}`, async (t) => t.regex(await problemsOf(path, text), message));
}

test("a file may import its own layer and those below", async (t) => {
  const text = 'import "./text.js";\nimport type { Expr } from "../plan/expr.js";';
  t.is(await problemsOf("macro/sql/new.ts", text), "");
});
