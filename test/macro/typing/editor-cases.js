// What both editors must do: the plugin for TypeScript 5 and 6, and the language server of 7.
export const HEAD = `import { chain, define } from "tidychain/macro";
import { nests, penguins } from "./schema.js";
const twice = define((x) => x * 2);
declare const options: { least: number };
`;

/** Half-typed code with `|` for the cursor, names that must be offered there, and names that must not. */
export const COMPLETIONS = [
  ["chain(penguins, upsert(!![], { $set: { mass: right.| } }))", ["mass", "name"], ["trim"]],
  ["chain(penguins, filter(id == 1), update(!!{}, { $only: [|] }))", ["mass", "name"], []],
  ["chain(penguins, lock({ | }))", ["$mode", "$skipLocked"], ["$all"]],
  ["chain(penguins, filter(|))", ["mass", "mean", "twice", "col"], ["eggs", "options", "filter"]],
  ["chain(penguins, filter(id > 1 && ma|", ["mass"], ["Math"]],
  ["chain(penguins, filter(mass > |\nexport const next = 1;", ["id"], ["options"]],
  ["chain(penguins, select(id, { kg: mass }), arrange(|", ["id", "kg", "desc"], ["mass", "name"]],
  ["chain(penguins, mutate({ kg: mass / 1000, more: k| }))", ["kg", "mass"], ["more"]],
  ["chain(penguins, summarize({ top: max(mass), more: | }))", ["top", "mass"], []],
  ["chain(penguins, |)", ["filter", "leftJoin", "ggplot"], ["mass", "mean"]],
  ["chain(penguins, when(!!options, fil|", ["filter"], ["mass"]],
  ["chain(penguins, mutate({ a: 1, $by: id, | }))", ["$order", "mass"], ["$by", "$sort"]],
  ["chain(penguins, count(name, { $| }))", ["$sort", "$wt"], ["$frame"]],
  ["chain(penguins, leftJoin(nests, left.id == right.|))", ["owner", "eggs"], ["mass"]],
  ["chain(penguins, filter(name.|))", ["startsWith", "length"], ["mass"]],
  ["chain(penguins, mutate({ o: { id, name }, x: o.| }))", ["id", "name"], ["mass", "startsWith"]],
  ["chain(penguins, mutate({ o: [id], x: o.| }))", ["includes", "length"], ["mass", "startsWith"]],
  ["chain(penguins, nestJoin(nests, { id: owner }), mutate({ x: nests[0].| }))", ["eggs"], ["owner", "mass"]],
  ["chain(penguins, filter(exists(ne|", ["nests"], ["mass"]],
  ["chain(penguins, mutate({ a: sql.| }))", ["integer"], ["mass"]],
  ['chain(penguins, filter(species == "|"))', ["Adelie", "Gentoo"], ["mass"]],
  ['chain(penguins, filter(hour(now(), { $zone: "|" }) > 1))', ["Asia/Kolkata", "UTC"], ["mass"]],
  ["chain(penguins, filter(hour(now(), { | }) > 1))", ["$zone"], ["$by"]],
  ['chain(penguins, filter(dateDiff(now(), now(), "|") > 1))', ["millisecond"], ["mass"]],
  ['chain(nests, select(col("|")))', ["laid on"], ["mean"]],
  ["chain(penguins, filter(mass > !!|))", ["options"], ["mass"]],
  ["chain(penguins, filter(mass > !!options.|))", ["least"], ["mass", "startsWith"]],
  ["chain(penguins, filter(mass > !!opt|", ["options"], ["mass"]],
  ["chain(|)", ["penguins", "inline"], ["filter"]],
  ["chain(penguins, leftJoin(ne|", ["nests"], ["mass"]],
  ["chain(penguins, leftJoin(chain(nests, filter(|))))", ["eggs"], ["mass"]],
  ["chain(inline(!![], { id: | }))", ["integer"], ["mean"]],
  ["chain(penguins, ggplot({ | }))", ["x", "color"], ["mass"]],
  ["chain(penguins, ggplot({ x: | }))", ["mass"], ["filter"]],
  ["chain(penguins, ggplot({ x: id }) + geom|)", ["geomPoint"], ["mass"]],
  ["define((value) => value - |)", ["value", "mean"], ["options"]],
  ["chain(penguins, count(name)).chain.decode([]).|", ["name", "n"], ["mass"]],
];

/** Each `@` marks a name that a rename of the schema's `mass` changes. */
export const RENAMED = `import { chain, define } from "tidychain/macro";
import { nests, penguins } from "./schema.js";
const kilos = define(() => @mass / 1000);
export const heavy = (mass: number) => chain(penguins, filter(@mass > !!mass), mutate({ kg: kilos() }), arrange(kg));
export const scaled = chain(heavy(1), mutate({ @mass: col("@mass") * 2 }), select(-@mass));
export const joined = chain(nests, innerJoin(penguins, left.eggs < right.@mass), transmute({ @mass }));
export const other = chain(nests, summarize({ mass: sum(eggs) }), arrange(mass));
`;
