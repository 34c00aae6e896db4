import { connect, type NewRow } from "tidychain";
import data from "../../../fixtures/data/penguins.json";
import { pageOf, summaryOf } from "./queries.js";
import { penguins } from "./schema.js";
import { PAGE_SIZE, type View } from "./view.js";

const db = await connect("sqlite::memory:");
// The file holds each row as a list, in the order of the table's columns.
const names = Object.keys(penguins.columns);
const rows = data.map((cells) => Object.fromEntries(names.map((name, i) => [name, cells[i]])));
await db.copyTo(penguins, rows as NewRow<typeof penguins>[]);

/** The page gets its types from here, and so from the chains. */
export type Report = Awaited<ReturnType<typeof reportOn>>;

export async function reportOn(view: View) {
  const summary = await db.collect(summaryOf(view));
  const total = summary.reduce((sum, { n }) => sum + n, 0);
  const pages = Math.max(Math.ceil(total / PAGE_SIZE), 1);
  const shown = { ...view, page: Math.min(view.page, pages) };
  const query = pageOf(shown);
  return { view: shown, summary, total, pages, rows: await db.collect(query), sql: db.showQuery(query).sql };
}
