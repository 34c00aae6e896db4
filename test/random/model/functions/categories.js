import { need } from "../skip.js";
import { makeTerm, widened } from "../terms.js";
import { LEVELS } from "../values.js";

const BREAKS = [
  [-Infinity, 0, 2, Infinity],
  [-2, 0.5, 1, 5],
  [0, 1, 2.5, Infinity],
];

/** Its labels are the model's one set of levels. */
export function cut(s) {
  const x = widened(s.number(), "real");
  need(!x.inexact);
  const [breaks, right] = [s.dice.pick(BREAKS), s.dice.chance(0.6)];
  const levelOf = (value) => LEVELS[breaks.findIndex((limit) => (right ? value <= limit : value < limit)) - 1] ?? null;
  const code = `cut(${x.code}, [${breaks}], { $labels: ${JSON.stringify(LEVELS)}, $right: ${right} })`;
  const values = x.values.map((value) => (value === null ? null : levelOf(value)));
  return makeTerm(code, "enum", values);
}
