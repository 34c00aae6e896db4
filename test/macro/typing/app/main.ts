import { connect } from "tidychain";
import { added, bySpecies } from "./rows.js";
import { penguins } from "./schema.js";
import { search } from "./values.js";

const db = await connect("sqlite::memory:");
await db.copyTo(penguins, [
  { species: "Gentoo", name: "Gus", mass: 5000 },
  { species: "Gentoo", name: "Gil", mass: 4000 },
  { species: "Adelie", name: "Abe", mass: 2000 },
]);
const options = { least: 3500, range: { from: "G" }, names: ["Gus", "Gil"], ids: new Set<number>(), mass: null };
const found = await db.pull(await search({ ...options, sort: "mass", way: "asc" }, Promise.resolve(5)), "name");
console.log(JSON.stringify([found, await db.collect(bySpecies(3000)), await db.collect(added)]));
await db.close();
