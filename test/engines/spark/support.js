/** A query of SQL that no build has seen. Its rows are arrays of the client's cells, and `values[0]` is `:p1`. */
export function raw(text, values = [], { writes, types, tables } = {}) {
  const statement = { text, slots: values.map((_, slot) => slot), types, tables, format: 2 };
  return {
    chain: { at: "test", columns: [["cells", "text"]], writes, decode: (cells) => cells, sql: { spark: statement } },
    values,
  };
}

export const rawSql = (db, text, ...values) => db.collect(raw(text, values));
