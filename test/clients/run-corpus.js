// Runs a compiled corpus on a database. It imports nothing, so that it also runs in workerd and in a browser.

/** Equal for rows that are the same but for the last digits of reals. */
const spell = (row) =>
  JSON.stringify(row, (_, cell) => {
    if (typeof cell === "bigint") return `${cell}n`;
    return typeof cell === "number" && !Number.isInteger(cell) ? Number(cell.toPrecision(7)) : cell;
  });

function isClose(a, b) {
  if (typeof a === "number" && typeof b === "number") {
    return a === b || Math.abs(a - b) <= 1e-9 * Math.max(1, Math.abs(a));
  }
  if (a === null || b === null || typeof a !== "object" || a instanceof Date) return spell([a]) === spell([b]);
  return (
    Object.keys(a).length === Object.keys(b).length &&
    Object.keys(a).every((key) => key in b && isClose(a[key], b[key]))
  );
}

async function runCase(db, { build, params, rows, ordered, throws }) {
  const [write, query] = build(params);
  if (throws) {
    const error = await (write ? db.execute(write) : db.collect(query)).catch((thrown) => thrown);
    if (error?.code === "UNSUPPORTED") throw error;
    if (error?.name !== "TidychainError") throw new Error("It did not throw.");
    if (!write) return;
  } else if (write) await db.execute(write);
  const arrange = (all) => (ordered ? all : all.toSorted((a, b) => (spell(a) < spell(b) ? -1 : 1)));
  const got = (await db.collect(query)).map(Object.values);
  if (!isClose(arrange(got), arrange(rows))) throw new Error(`It gave ${spell(got).slice(0, 300)}`);
}

export async function runCorpus(db, { schema, tables, cases, refused }) {
  const report = { passed: 0, refused: [...refused], failed: [] };
  const loaded = new Set();
  for (const each of cases) {
    try {
      for (const name of each.tables.filter((table) => !loaded.has(table))) {
        await db.copyTo(schema[name], tables[name], { overwrite: true });
        loaded.add(name);
      }
      const [write, query] = each.build(each.params);
      if (write || query.chain.writes) for (const name of each.tables) loaded.delete(name);
      await runCase(db, each);
      report.passed++;
    } catch (error) {
      if (error.code === "UNSUPPORTED") report.refused.push(error.message.split("\n")[0]);
      else report.failed.push(`${each.name}: ${error.message.slice(0, 600)}`);
    }
  }
  return report;
}
