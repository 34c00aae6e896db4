// SQLite has these from version 3.51 on, and only if it was built with them.
import type { SqliteFunction } from "../../../contract/statement.js";
import { aggregateOf, type Fold } from "./fold.js";

interface Sample {
  readonly values: number[];
  share: number;
}

const QUANTILE: Fold<Sample, number | bigint> = {
  start: () => ({ values: [], share: 0.5 }),
  add(sample, [value, share = 0.5]) {
    sample.values.push(Number(value));
    sample.share = Number(share);
    return sample;
  },
  result({ values, share }) {
    if (!values.length) return null;
    values.sort((a, b) => a - b);
    const position = share * (values.length - 1);
    const below = values[Math.floor(position)]!;
    const above = values[Math.ceil(position)]!;
    return below === above ? below : below + (above - below) * (position % 1);
  },
};

const fallback = (name: string): SqliteFunction => ({ name, aggregate: aggregateOf(QUANTILE, true), isFallback: true });

export const sqliteMedian = /* @__PURE__ */ fallback("median");
export const sqlitePercentile = /* @__PURE__ */ fallback("percentile_cont");
