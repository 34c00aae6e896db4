// The ways to insert many rows by hand with each driver. None of them checks a value.
import { finished } from "node:stream/promises";

const COLUMNS = ["id", "customer_id", "product_id", "ordered_on", "status", "quantity", "total_cents", "discount"];

export const chunksOf = (rows, size) =>
  Array.from({ length: Math.ceil(rows.length / size) }, (_, index) => rows.slice(index * size, (index + 1) * size));

function sqlite(client) {
  const inStatementsOf = (size) =>
    client.transaction((rows) => {
      const statement = client.prepare(`INSERT INTO incoming VALUES ${Array(size).fill("(?, ?, ?, ?, ?, ?, ?, ?)")}`);
      for (let first = 0; first < rows.length; first += size) {
        const cells = [];
        for (let index = first; index < first + size; index++) {
          const row = rows[index];
          cells.push(
            row.id,
            row.customer_id,
            row.product_id,
            row.ordered_on,
            row.status,
            row.quantity,
            row.total_cents,
            row.discount,
          );
        }
        statement.run(...cells);
      }
    });
  return { "a prepared row at a time": inStatementsOf(1), "50 rows in each `VALUES`": inStatementsOf(50) };
}

const escaped = (text) => text.replace(/[\\\t\n\r]/g, (char) => JSON.stringify(char).slice(1, -1));

const postgres = (sql) => ({
  "`unnest` of arrays"(rows) {
    const types = ["int8", "int8", "int8", "date", "text", "int8", "int8", "float8"];
    const lists = COLUMNS.map((column) => `{${JSON.stringify(rows.map((row) => row[column])).slice(1, -1)}}`);
    const casts = types.map((type, index) => `$${index + 1}::text::${type}[]`);
    return sql.unsafe(`INSERT INTO incoming SELECT * FROM unnest(${casts})`, lists);
  },
  async "`COPY`"(rows) {
    const stream = await sql`COPY incoming FROM STDIN`.writable();
    for (const chunk of chunksOf(rows, 500)) {
      let lines = "";
      for (const row of chunk) {
        lines += `${row.id}\t${row.customer_id}\t${row.product_id}\t${row.ordered_on}\t${escaped(row.status)}\t`;
        lines += `${row.quantity}\t${row.total_cents}\t${row.discount ?? "\\N"}\n`;
      }
      stream.write(lines);
    }
    await finished(stream.end());
  },
});

async function duckdb(client) {
  const { DuckDBDataChunk, DuckDBDateValue } = await import("@duckdb/node-api");
  const appending = (fill) => async (rows) => {
    await client.run("BEGIN");
    const appender = await client.createAppender("incoming");
    fill(appender, rows);
    appender.closeSync();
    await client.run("COMMIT");
  };
  const convert = { BIGINT: BigInt, DATE: (text) => new DuckDBDateValue(Date.parse(text) / 86_400_000) };
  return {
    "the appender, by value": appending((appender, rows) => {
      for (const row of rows) {
        appender.appendInteger(row.id);
        appender.appendInteger(row.customer_id);
        appender.appendInteger(row.product_id);
        appender.appendVarchar(row.ordered_on);
        appender.appendVarchar(row.status);
        appender.appendInteger(row.quantity);
        appender.appendInteger(row.total_cents);
        if (row.discount === null) appender.appendNull();
        else appender.appendDouble(row.discount);
        appender.endRow();
      }
    }),
    "the appender, by chunk": appending((appender, rows) => {
      const types = COLUMNS.map((_, index) => appender.columnType(index));
      for (const part of chunksOf(rows, 2048)) {
        const chunk = DuckDBDataChunk.create(types, part.length);
        const listOf = (column, cast) => part.map((row) => (cast ? cast(row[column]) : row[column]));
        chunk.setColumns(COLUMNS.map((column, index) => listOf(column, convert[types[index]])));
        appender.appendDataChunk(chunk);
      }
    }),
  };
}

export const driverInserts = { sqlite, postgres, duckdb };
