// The suite's tables and chains. They are compiled when it runs, so that they test what today's build emits.
import { resolve } from "node:path";
import * as emitted from "../../runtime/emitted.js";
import * as tidychain from "../../runtime/index.js";
import { compile } from "../compile.js";
import { renderDiagnostics } from "../diagnostics/render.js";
import { stripTypes } from "../hosts/strip-types.js";
import { transformText } from "../hosts/transform.js";

const SOURCE = `
import * as t from "tidychain";
import { chain } from "tidychain/macro";

export const cells = t.table("suite_cells", {
  id: t.integer().primaryKey(),
  text: t.text().nullable(),
  uuid: t.uuid().nullable(),
  integer: t.integer().nullable(),
  bigint: t.bigint().nullable(),
  real: t.real().nullable(),
  decimal: t.decimal(30, 4).nullable(),
  boolean: t.boolean().nullable(),
  date: t.date().nullable(),
  timestamp: t.timestamp().nullable(),
  label: t.enumOf("low", "high").nullable(),
  json: t.json().nullable(),
  bytes: t.bytes().nullable(),
});
export const numbers = t.table("suite_numbers", { k: t.integer().primaryKey(), v: t.integer() });
export const notes = t.table("suite_notes", { k: t.integer().primaryKey(), v: t.integer() });
const missing = t.table("suite_missing", { secret: t.text() });

export const allCells = chain(cells, arrange(id));
export const addCells = (rows) => chain(cells, insert(!!rows));
export const cellsLike = (row) => chain(
  cells,
  filter(text == !!row.text, uuid == !!row.uuid, integer == !!row.integer, bigint == !!row.bigint, real == !!row.real),
  filter(boolean == !!row.boolean, date == !!row.date, label == !!row.label, bytes == !!row.bytes),
  select(id),
);
export const cellsAt = (price, at) => chain(cells, filter(decimal == !!price, timestamp == !!at), select(id));
export const cellsAmong = (texts) => chain(cells, filter(isIn(text, !!texts)), select(id), arrange(id));
export const cellsMatching = chain(cells, filter(/^q.*'/.test(text)), select(id));
export const inlined = (rows) => chain(inline(!!rows, { k: t.integer(), s: t.text() }), arrange(k));

export const allNumbers = chain(numbers, arrange(k));
export const addNumbers = (rows) => chain(numbers, insert(!!rows));
export const allNotes = chain(notes, arrange(k));
export const addNote = (key) => chain(notes, insert(!![{ k: key, v: 0 }]));
export const fromMissing = (word) => chain(missing, filter(secret == !!word));
export const endless = chain(
  numbers,
  select({ a: k }),
  crossJoin(chain(numbers, select({ b: k }))),
  crossJoin(chain(numbers, select({ c: k }))),
  crossJoin(chain(numbers, select({ d: k }))),
  summarize({ most: max(a + b + c + d) }),
);
`;

const UPDATES = `
export const setBelow = (limit, to) => chain(numbers, filter(k < !!limit), update({ v: !!to }));
export const removeBelow = (limit) => chain(numbers, filter(k < !!limit), remove());
`;

/** For Spark, `update` and `remove` fail the build. */
export const hasUpdates = (dialect: tidychain.DialectName): boolean => dialect !== "spark";

type Row = Record<string, unknown>;
type Query = tidychain.Query<Row>;

export interface SuiteChains {
  readonly cells: tidychain.Table;
  readonly numbers: tidychain.Table;
  readonly notes: tidychain.Table;
  readonly allCells: Query;
  addCells(rows: readonly Row[]): Query;
  cellsLike(row: Row): Query;
  cellsAt(price: unknown, at: unknown): Query;
  cellsAmong(texts: readonly unknown[]): Query;
  /** On SQLite, this calls a function of tidychain's. */
  readonly cellsMatching: Query;
  inlined(rows: readonly Row[]): Query;
  readonly allNumbers: Query;
  addNumbers(rows: readonly Row[]): Query;
  setBelow(limit: number, to: number): Query;
  removeBelow(limit: number): Query;
  readonly allNotes: Query;
  addNote(key: number): Query;
  fromMissing(word: string): Query;
  /** Over a thousand numbers, this takes hours. */
  readonly endless: Query;
}

export function compileChains(dialect: tidychain.DialectName): SuiteChains {
  const path = resolve("/tidychain-suite/chains.ts");
  const manifest = JSON.stringify({ tidychain: { dialects: [dialect] } });
  const readFile = (name: string): string | undefined => (name.endsWith("package.json") ? manifest : undefined);
  const source = hasUpdates(dialect) ? SOURCE + UPDATES : SOURCE;
  const compilation = compile(path, source, { readFile });
  if (compilation.diagnostics.length) throw new Error(renderDiagnostics(compilation.diagnostics));
  const { code } = stripTypes(path, transformText(path, source, compilation).code, { format: "commonjs" });
  const chains = {};
  const load = (name: string): object => (name === "tidychain" ? tidychain : emitted);
  new Function("require", "exports", code)(load, chains);
  return chains as SuiteChains;
}
