import {
  bigint,
  boolean,
  bytes,
  date,
  decimal,
  enumOf,
  integer,
  json,
  real,
  struct,
  table,
  text,
  timestamp,
  uuid,
} from "tidychain";
import { chain, define } from "tidychain/macro";

interface Meta {
  tags: string[];
}

export const penguins = table("penguins", {
  id: integer().primaryKey().generated(),
  species: enumOf("Adelie", "Gentoo"),
  name: text(),
  mass: integer().nullable(),
});

export const things = table("things", {
  id: integer(),
  key: uuid(),
  big: bigint(),
  ratio: real(),
  price: decimal(8, 2),
  ok: boolean(),
  day: date(),
  at: timestamp(),
  blob: bytes(),
  meta: json<Meta>(),
  spare: json<Meta>().nullable(),
  loose: json(),
  "odd */ name": text(),
});

export const noteColumns = { id: integer(), note: json<Meta>() };
export const metaColumn = json<Meta>();

const secrets = table("secrets", { id: integer(), secret: json<Meta>() });
export const secretsFrom = (first: number) => chain(secrets, filter(id >= !!first));
export const withSecrets = define(() => [leftJoin(secrets, id)]);

const floor = 3000;
export const heavy = define(() => mass > !!floor);
export const atLeast = define((x, least) => [when(least, filter(x >= least))]);

export const parcels = table("parcels", {
  id: integer(),
  tags: text().nullable().array(),
  to: struct({ city: text(), since: timestamp().nullable(), notes: json<Meta>().array() }).nullable(),
});
