/** A query of SQL that no build has seen. Its rows are arrays of the client's cells, and `values[0]` is `:p1`. */
export function raw(text, values = [], { writes, types, tables } = {}) {
  const statement = { text, slots: values.map((_, slot) => slot), types, tables, format: 2 };
  return {
    chain: { at: "test", columns: [["cells", "text"]], writes, decode: (cells) => cells, sql: { spark: statement } },
    values,
  };
}

export const rawSql = (db, text, ...values) => db.collect(raw(text, values));

/** A write of such SQL. */
export const rawWrite = (text, ...values) => raw(text, values, { writes: true });

/** It would run for years, on every core. */
export const ENDLESS = "SELECT SUM(id % 7) AS n FROM RANGE(0, 9000000000000000, 1, 8)";

/** After this, an INSERT takes text for a date or a decimal, as it does on other engines. */
export const CASTS_ON_INSERT = "SET spark.sql.storeAssignmentPolicy = LEGACY";
