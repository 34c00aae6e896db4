import { connect } from "tidychain";
import { createApp } from "./app.js";

export const app = createApp({ dialects: ["duckdb"] });

export const IMPORTS = `
import { bigint, boolean, bytes, date, decimal, enumOf, integer, json, real, table, text, timestamp, uuid } from "tidychain";
import { chain } from "tidychain/macro";
`;

export const load = (source) => app.load(IMPORTS + source);

export async function open(t, url = "duckdb::memory:", options = {}) {
  const db = await connect(url, options);
  t.teardown(() => db.close());
  return db;
}

/** The function from a path to a chain that reads it. */
export const fileChain = async (columns, options = "{}", steps = "") =>
  (await load(`export default (path: string) => chain(file(!!path, ${columns}, ${options}), ${steps});`)).default;

let files = 0;

/** Writes a file, and gives its path. */
export function write(content, name = `data${++files}.csv`) {
  app.write(name, content);
  return app.path(name);
}

export async function toArray(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}
