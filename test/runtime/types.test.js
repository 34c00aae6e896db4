import { join } from "node:path";
import test from "ava";
import ts from "typescript";
import { createApp, ROOT } from "../support/app.js";

const SOURCE = `
import { bigint, connect, enumOf, integer, json, table, text, timestamp, type NewRow, type TableRow } from "tidychain";
import { wrap } from "tidychain/sqlite";
import { wrap as wrapPostgres } from "tidychain/postgres";
import Sqlite from "better-sqlite3";
import postgres from "postgres";

type Equal<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
const users = table("users", {
  id: bigint().primaryKey().generated(),
  name: text().named("full_name"),
  role: enumOf("admin", "guest"),
  seen: timestamp().nullable().storedAs("unixSeconds"),
  prefs: json<{ dark: boolean }>().nullable(),
  extra: json(),
});
type Stored = { id: bigint; name: string; role: "admin" | "guest"; seen: Date | null; prefs: { dark: boolean } | null; extra: unknown };
const isExact: Equal<TableRow<typeof users>, Stored> = true;
const row: NewRow<typeof users> = { name: "Ada", role: "admin", extra: 1 };

const db = await connect("sqlite::memory:");
await db.copyTo(users, [row, { ...row, id: 1n, seen: null }]);
const count: number = await db.transaction((tx) => tx.copyTo(users, []));
// @ts-expect-error: a required column is missing
await db.copyTo(users, [{ role: "admin", extra: 1 }]);
// @ts-expect-error: not a label
await db.copyTo(users, [{ ...row, role: "root" }]);
// @ts-expect-error: not nullable
await db.copyTo(users, [{ ...row, id: null }]);
// @ts-expect-error: not a column
await db.copyTo(users, [{ name: "Ada", role: "admin", extra: 1, age: 3 }]);
// @ts-expect-error: not a timestamp
integer().storedAs("unixSeconds");
wrap(new Sqlite());
wrapPostgres(postgres());
// @ts-expect-error: the other engine's client
wrap(postgres());
`;

test("declarations type their rows exactly", (t) => {
  const app = createApp();
  app.write("app.ts", SOURCE);
  const program = ts.createProgram([app.path("app.ts")], {
    strict: true,
    skipLibCheck: true,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.NodeNext,
    paths: {
      "better-sqlite3": [join(ROOT, "node_modules/@types/better-sqlite3/index.d.ts")],
      postgres: [join(ROOT, "node_modules/postgres/types/index.d.ts")],
    },
  });
  const diagnostics = program.getSemanticDiagnostics(program.getSourceFile(app.path("app.ts")));
  t.deepEqual(
    diagnostics.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n")),
    [],
  );
});
