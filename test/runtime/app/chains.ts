import { chain } from "tidychain/macro";
import {
  accounts,
  hostile,
  numbers,
  prices,
  sampleCopies,
  samples,
  scratch,
  supplied,
  totals,
  transfers,
  zoned,
} from "./schema.js";

export * from "./schema.js";

export const allAccounts = chain(accounts, arrange(id));
export const accountById = (wanted) => chain(accounts, filter(id == !!wanted));
export const accountsByOwner = chain(accounts, arrange(id), groupBy(owner));
export const ownerTotals = chain(accounts, groupBy(owner), summarize({ total: sum(balance) }));
export const richAccounts = (least) => chain(accounts, filter(balance >= !!least));
export const cubes = chain(accounts, transmute({ cube: balance * balance * balance }));
export const openAccounts = (rows) => chain(accounts, insert(!!rows));
export const openAndReturn = (rows) => chain(accounts, insert(!!rows), returning(id, owner));
export const saveAccounts = (rows) => chain(accounts, upsert(!!rows, { $by: id }));
export const add = (wanted, change) => chain(accounts, filter(id == !!wanted), update({ balance: balance + !!change }));
export const closeBelow = (least) => chain(accounts, filter(balance < !!least), remove());

export const allTransfers = chain(transfers, arrange(id));
export const record = (row) => chain(transfers, insert(!![row]));

export const allNumbers = chain(numbers, arrange(value));
export const unorderedNumbers = chain(numbers);
export const numberCount = chain(numbers, count());
export const addNumbers = (rows) => chain(numbers, insert(!!rows));
export const allScratch = chain(scratch, arrange(value));
export const addScratch = (rows) => chain(scratch, insert(!!rows));
export const allTotals = chain(totals, arrange(owner));
export const pricesAsTotals = chain(prices, transmute({ owner: "all", total: price }));

export const allSamples = chain(samples, arrange(id));
export const allSampleCopies = chain(sampleCopies, arrange(id));
export const addSamples = (rows) => chain(samples, insert(!!rows));
export const allZoned = chain(zoned, arrange(id));
export const addZoned = (rows) => chain(zoned, insert(!!rows));
export const samplesByFraction = chain(samples, arrange(id), groupBy(fraction, big), select(id));
export const samplesByLevel = chain(samples, groupBy(level, money, words));
export const matching = {
  words: (v) => chain(samples, filter(words == !!v), select(id)),
  token: (v) => chain(samples, filter(token == !!v), select(id)),
  whole: (v) => chain(samples, filter(whole == !!v), select(id)),
  big: (v) => chain(samples, filter(big == !!v), select(id)),
  fraction: (v) => chain(samples, filter(fraction == !!v), select(id)),
  money: (v) => chain(samples, filter(money == !!v), select(id)),
  flag: (v) => chain(samples, filter(flag == !!v), select(id)),
  born: (v) => chain(samples, filter(born == !!v), select(id)),
  seen: (v) => chain(samples, filter(seen == !!v), select(id)),
  seconds: (v) => chain(samples, filter(seconds == !!v), select(id)),
  millis: (v) => chain(samples, filter(millis == !!v), select(id)),
  wall: (v) => chain(samples, filter(wall == !!v), select(id)),
  level: (v) => chain(samples, filter(level == !!v), select(id)),
  blob: (v) => chain(samples, filter(blob == !!v), select(id)),
};
export const amongst = {
  words: (list) => chain(samples, filter(isIn(words, !!list)), select(id)),
  big: (list) => chain(samples, filter(isIn(big, !!list)), select(id)),
  fraction: (list) => chain(samples, filter(isIn(fraction, !!list)), select(id)),
  money: (list) => chain(samples, filter(isIn(money, !!list)), select(id)),
  flag: (list) => chain(samples, filter(isIn(flag, !!list)), select(id)),
  seen: (list) => chain(samples, filter(isIn(seen, !!list)), select(id)),
  level: (list) => chain(samples, filter(isIn(level, !!list)), select(id)),
  blob: (list) => chain(samples, filter(isIn(blob, !!list)), select(id)),
};
export const echo = (rows) =>
  chain(
    inline(!!rows, { id: integer(), words: text(), big: bigint(), fraction: real(), flag: boolean(), blob: bytes() }),
    arrange(id),
  );

export const allSupplied = chain(supplied, arrange(id));
export const allHostile = chain(hostile, arrange(kind));
export const addHostile = (rows) => chain(hostile, insert(!!rows));
export const addTransfers = (rows) => chain(transfers, insert(!!rows));
