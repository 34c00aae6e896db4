// SQLite through a client that cannot add functions to it. A chain that needs one then fails in the build.
import { type Dialect, Unsupported } from "../../sql/dialect.js";
import { Findings, type Sql, toFragments } from "../../sql/text.js";
import { named } from "../standard.js";

const TITLES: Readonly<Record<string, string>> = { d1: "D1", libsql: "libSQL" };

// D1 allows these two only under their short names. libSQL has no POW, and its LOG is the natural logarithm.
const D1_SPELLINGS = { power: named("POW"), log10: named("LOG") };

function requirePlain(text: Sql): Sql {
  const found = new Findings();
  toFragments(text, found);
  if (found.helpers.size) throw new Unsupported("this, which needs a function that the client cannot add to SQLite");
  return text;
}

/** Checking each spelling puts the error at the call that needs the function. */
function checked<Table extends object>(spellings: Table): Table {
  const entries = Object.entries(spellings) as [string, ((...args: unknown[]) => Sql) | null][];
  const checking = entries.map(([name, spell]) => [
    name,
    spell && ((...args: unknown[]) => requirePlain(spell(...args))),
  ]);
  return Object.fromEntries(checking) as Table;
}

export function forClient(sqlite: Dialect, client: string): Dialect {
  const title = TITLES[client];
  if (!title) return sqlite;
  return {
    ...sqlite,
    title,
    advice:
      'Do this in JavaScript or in raw SQL. If the application has another client, name it in package.json, as in "tidychain": { "client": "node:sqlite" }.',
    // Neither has MEDIAN or PERCENTILE_CONT.
    runs: (expr) => expr.fn !== "quantile" && sqlite.runs(expr),
    functions: checked({ ...sqlite.functions, ...(client === "d1" && D1_SPELLINGS) }),
    aggregates: checked(sqlite.aggregates),
    check: requirePlain,
  };
}
