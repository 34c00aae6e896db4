// A 12-month moving average of retail sales, straight from a CSV. Run it from the repository's root:
//   npm run retail                                     made-up figures, from sample.csv
//   npm run retail -- sales.csv ["Kind of business"]   such as the US Census Bureau's monthly retail sales
import { connect, date, real, text, TidychainError } from "tidychain";
import { chain } from "tidychain/macro";

const sales = (path: string) =>
  chain(file(!!path, { sales_month: date(), kind_of_business: text(), sales: real().nullable() }));

const movingAverage = (path: string, kind: string) =>
  chain(
    sales(path),
    filter(kind_of_business == !!kind),
    arrange(sales_month),
    mutate({ moving_avg: round(mean(sales), 1), months: sum(sales != null), $frame: [-11, 0] }),
    select(sales_month, sales, moving_avg, months),
    sliceTail(12),
  );

const [path = "examples/retail/sample.csv", kind = "Women's clothing stores"] = process.argv.slice(2);
const db = await connect("duckdb::memory:");
try {
  const rows = await db.collect(movingAverage(path, kind));
  if (rows.length) {
    console.log(kind);
    console.table(rows);
  } else {
    const kinds = await db.pull(
      chain(sales(path), distinct(kind_of_business), arrange(kind_of_business)),
      "kind_of_business",
    );
    console.error(`${path} has no sales of "${kind}". It has:\n${kinds.join("\n")}`);
    process.exitCode = 1;
  }
} catch (error) {
  if (!(error instanceof TidychainError && error.code === "BAD_FILE")) throw error;
  console.error(error.message.split("\n")[0]);
  process.exitCode = 1;
} finally {
  await db.close();
}
