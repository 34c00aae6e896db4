import { type Database, integer, json, type Row, table } from "tidychain";
import { chain, define } from "tidychain/macro";
import { exactly } from "./exact.js";
import * as schema from "./schema.js";
import { metaColumn, noteColumns, penguins, secretsFrom, things, withSecrets } from "./schema.js";

type Tags = { tags: string[] };

export const everything = chain(things);
exactly<
  Row<typeof everything>,
  {
    id: number;
    key: string;
    big: bigint;
    ratio: number;
    price: string;
    ok: boolean;
    day: string;
    at: Date;
    blob: Uint8Array;
    meta: Tags;
    spare: Tags | null;
    loose: unknown;
    "odd */ name": string;
  }
>(true);

export const bySpecies = (least: number) =>
  chain(penguins, filter(mass > !!least), groupBy(species), summarize({ n: n(), top: max(mass) }), arrange(species));
exactly<Row<typeof bySpecies>, { species: "Adelie" | "Gentoo"; n: number; top: number | null }>(true);

export async function joined(db: Database) {
  const rows = await db.collect(
    chain(penguins, leftJoin(chain(schema.things, select(id, ok, meta)), id), select(-species)),
  );
  exactly<typeof rows, { id: number; name: string; mass: number | null; ok: boolean | null; meta: Tags | null }[]>(
    true,
  );
  return rows.length;
}

export const throughChain = chain(secretsFrom(!!2), select({ hidden: secret }));
exactly<Row<typeof throughChain>, { hidden: Tags }>(true);

export const throughDefinition = chain(penguins, withSecrets(), select(secret));
exactly<Row<typeof throughDefinition>, { secret: Tags | null }>(true);

export function local() {
  type Point = { x: number };
  const places = table("places", { id: integer(), point: json<Point>() });
  const given = chain(inline(!![], { ...noteColumns, meta: metaColumn, point: json<Point>() }), select(-id));
  exactly<Row<typeof given>, { note: Tags; meta: Tags; point: Point }>(true);
  const stored = chain(places, select(point));
  exactly<Row<typeof stored>, { point: Point }>(true);
  return [given, stored].length;
}

// Only chains read these.
const kept = ["name", "mass"] as const;
const twice = define((x) => x * 2);
const named = chain(penguins, select(...!!kept));
export const doubled = chain(named, transmute({ double: twice(mass) }));
exactly<Row<typeof doubled>, { double: number | null }>(true);

export const tagged = chain(penguins, transmute({ tags: sql.json<Tags>`'{}'`, ids: sql.json<number[]>`'[]'` }));
exactly<Row<typeof tagged>, { tags: Tags | null; ids: number[] | null }>(true);
export const retagged = chain(tagged, select(tags));
exactly<Row<typeof retagged>, { tags: Tags | null }>(true);

const withTags = define(() => transmute({ tags: sql.json<Tags>`'{}'` }));
const throughAnother = define(() => [head(1), withTags()]);
export const taggedWithin = chain(penguins, throughAnother());
exactly<Row<typeof taggedWithin>, { tags: Tags | null }>(true);

export const added = chain(penguins, insert(!!{ species: "Adelie", name: "Ada" }), returning(id));
exactly<Row<typeof added>, { id: number }>(true);

export const inZone = (zone: string) =>
  chain(
    things,
    transmute({
      on: asDate(at, { $zone: !!zone }),
      age: dateDiff(day, at, "year"),
      name: formatDate(at, "%b %p"),
      read: parseTimestamp(key),
    }),
  );
exactly<Row<typeof inZone>, { on: string; age: number; name: string; read: Date | null }>(true);

export const pieces = chain(
  penguins,
  transmute({ name, words: name.split(" "), found: name.match(/(a)/), sine: sin(id), angle: asin(id), mass }),
  separateWider(name, ["given", "family"], { $delim: " " }),
  unite("label", [mass]),
);
exactly<
  Row<typeof pieces>,
  {
    given: string;
    family: string | null;
    words: string[];
    found: (string | null)[] | null;
    sine: number;
    angle: number | null;
    label: string;
  }
>(true);
