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
  table,
  text,
  timestamp,
  uuid,
} from "tidychain";

export const accounts = table("accounts", {
  id: integer().primaryKey().generated(),
  owner: text(),
  balance: integer(),
});

export const transfers = table("transfers", {
  id: integer().primaryKey(),
  source: integer(),
  target: integer(),
  amount: integer(),
});

export const numbers = table("numbers", { value: integer().primaryKey() });

export const scratch = table("scratch", { value: integer() });

export const totals = table("totals", { owner: text().primaryKey(), total: decimal(12, 2).named("Grand total") });

export const prices = table("prices", { price: decimal(10, 3) });

const usualTypes = {
  id: integer().primaryKey(),
  words: text().nullable(),
  token: uuid().nullable(),
  whole: integer().nullable(),
  big: bigint().nullable(),
  fraction: real().nullable(),
  money: decimal(30, 4).nullable(),
  flag: boolean().nullable(),
  born: date().nullable(),
  seen: timestamp().nullable(),
  level: enumOf("low", 'it\'s \\ "high"').nullable(),
  document: json().nullable(),
  blob: bytes().nullable(),
};

const everyType = {
  ...usualTypes,
  seconds: timestamp().storedAs("unixSeconds").nullable(),
  millis: timestamp().storedAs("unixMillis").nullable(),
  wall: timestamp().storedAs("withoutZone").nullable(),
};

export const zoned = table("zoned", usualTypes);

export const samples = table("samples", everyType);

export const sampleCopies = table("sample_copies", everyType);

export const supplied = table("supplied", {
  id: bigint().primaryKey().generated(),
  token: uuid().generated(),
  born: date().generated(),
  seen: timestamp().generated(),
  seconds: timestamp().storedAs("unixSeconds").generated(),
  millis: timestamp().storedAs("unixMillis").generated(),
  wall: timestamp().storedAs("withoutZone").generated(),
});

export const hostile = table('x"; DROP TABLE accounts; --', {
  note: text().named("a\"b'; $1 ? \\ VALUES (?)"),
  kind: enumOf("'); DROP TABLE accounts; --", "\\").named("select"),
});
