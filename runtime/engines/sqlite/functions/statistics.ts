import type { SqliteFunction } from "../../../contract/statement.js";
import { aggregateOf, type Fold } from "./fold.js";

interface Moments {
  count: number;
  meanX: number;
  meanY: number;
  xx: number;
  yy: number;
  xy: number;
}

/** Welford's method, which keeps its precision when the values are large and close together. */
const moments = (result: (moments: Moments) => number | null): Fold<Moments, number | bigint> => ({
  start: () => ({ count: 0, meanX: 0, meanY: 0, xx: 0, yy: 0, xy: 0 }),
  add(state, cells) {
    const [x, y] = [Number(cells[0]), Number(cells[1] ?? 0)];
    const [dx, dy] = [x - state.meanX, y - state.meanY];
    state.count++;
    state.meanX += dx / state.count;
    state.meanY += dy / state.count;
    state.xx += dx * (x - state.meanX);
    state.yy += dy * (y - state.meanY);
    state.xy += dx * (y - state.meanY);
    return state;
  },
  result,
});

const variance = ({ count, xx }: Moments): number | null => (count > 1 ? xx / (count - 1) : null);
const cov = ({ count, xy }: Moments): number | null => (count > 1 ? xy / (count - 1) : null);
const cor = ({ xx, yy, xy }: Moments): number | null => (xx && yy ? xy / Math.sqrt(xx * yy) : null);

const statistic = (name: string, result: typeof cor, isWindow: boolean): SqliteFunction => ({
  name,
  aggregate: aggregateOf(moments(result), isWindow),
});

export const sqliteVariance = /* @__PURE__ */ statistic("tc_variance", variance, false);
export const sqliteVarianceWindow = /* @__PURE__ */ statistic("tc_variance_window", variance, true);
export const sqliteCov = /* @__PURE__ */ statistic("tc_cov", cov, false);
export const sqliteCovWindow = /* @__PURE__ */ statistic("tc_cov_window", cov, true);
export const sqliteCor = /* @__PURE__ */ statistic("tc_cor", cor, false);
export const sqliteCorWindow = /* @__PURE__ */ statistic("tc_cor_window", cor, true);
