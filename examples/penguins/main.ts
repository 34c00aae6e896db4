// Summarizes the Palmer penguins by island. Run it from the repository's root with `npm start`.
import { readFileSync } from "node:fs";
import { connect, type NewRow } from "tidychain";
import { chain } from "tidychain/macro";
import { penguins } from "./schema.js";

const byIsland = (since: number) =>
  chain(
    penguins,
    filter(year >= !!since),
    groupBy(island),
    summarize({
      birds: n(),
      mean_bill_depth: mean(bill_depth_mm),
      median_flipper: median(flipper_length_mm),
      sd_mass: sd(body_mass_g),
    }),
    arrange(desc(birds)),
  );

const names = Object.keys(penguins.columns);
const lines = JSON.parse(readFileSync("fixtures/data/penguins.json", "utf8")) as unknown[][];
const rows = lines.map((cells) => Object.fromEntries(names.map((name, i) => [name, cells[i]])));

const db = await connect("sqlite::memory:");
await db.copyTo(penguins, rows as NewRow<typeof penguins>[]);
console.log(`${db.showQuery(byIsland(2007)).sql}\n`);
console.log(await db.preview(byIsland(2007)));
await db.close();
