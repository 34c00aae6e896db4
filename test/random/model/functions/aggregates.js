// An aggregate is `{ code, type, inexact, over }`, where `over` gives its value for some rows of the scope.
import { need } from "../skip.js";
import { call, makeTerm, strict, widened } from "../terms.js";
import { compare, isDyadic, NUMBERS } from "../values.js";

export const present = (term, rows) => rows.map((row) => term.values[row]).filter((value) => value !== null);
export const total = (type, values) => values.reduce((a, b) => a + b, type === "bigint" || type === "decimal" ? 0n : 0);
export const mean = (values) => (values.length ? total("real", values) / values.length : null);
export const extreme = (type, values, end) => values.sort((a, b) => compare(type, a, b)).at(end) ?? null;

const centred = (values) => values.map((value) => value - mean(values));
const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
export const variance = (values) =>
  values.length < 2 ? null : dot(centred(values), centred(values)) / (values.length - 1);

export function quantile(values, probability) {
  if (!values.length) return null;
  const place = (values.length - 1) * probability;
  const [low, high] = [Math.floor(place), Math.ceil(place)].map((i) => values.sort((a, b) => a - b)[i]);
  return low + (high - low) * (place % 1);
}

const skippingNulls = (name, type, x, reduce, inexact = x.inexact) => ({
  code: call(name, x),
  type,
  inexact,
  over: (rows) => reduce(present(x, rows)),
});

export function counted(s) {
  const x = s.term("boolean");
  return strict(x.code, "integer", [x], Number);
}

/** Small, as some engines take a difference of squares. */
function measured(s) {
  const x = widened(s.number(), "real");
  need(x.values.every((value) => Math.abs(value) < 1000));
  return x;
}

export function sum(s, type) {
  need(NUMBERS.includes(type));
  const x = type === "integer" && s.dice.chance(0.25) ? counted(s) : s.term(type);
  return skippingNulls("sum", type, x, (values) => total(type, values));
}

function minOrMax(s, type) {
  const [name, end] = s.dice.pick(Object.entries({ min: 0, max: -1 }));
  return skippingNulls(name, type, s.term(type), (values) => extreme(type, values, end));
}

function positional(s, type) {
  need(s.window.isOrdered);
  const [x, name, place] = [s.term(type), s.dice.pick(["first", "last", "nth"]), s.dice.pick([1, 2, 3, -1, -2])];
  const index = { first: 0, last: -1, nth: place > 0 ? place - 1 : place }[name];
  const args = name === "nth" ? `${x.code}, ${place}` : x.code;
  if (s.dice.chance(0.35)) {
    const skipping = skippingNulls(name, type, x, (values) => values.at(index) ?? null);
    return { ...skipping, code: `${name}(${args}, { $skipNull: true })` };
  }
  const code = `${name}(${args})`;
  return { code, type, inexact: x.inexact, over: (rows) => x.values[rows.at(index)] ?? null };
}

function mode(s, type) {
  const x = s.term(type);
  need(!s.window.frame && !x.inexact);
  return skippingNulls("mode", type, x, (values) => {
    const countOf = (value) => values.filter((other) => other === value).length;
    return values.toSorted((a, b) => countOf(b) - countOf(a) || compare(type, a, b))[0] ?? null;
  });
}

/** `reduce` takes the two lists of values, from the rows that have both. */
const ofPairs = (name, reduce) => (s) => {
  const [x, y] = [measured(s), measured(s)];
  need(!x.inexact && !y.inexact);
  const over = (rows) => {
    const complete = rows.filter((row) => x.values[row] !== null && y.values[row] !== null);
    return reduce(present(x, complete), present(y, complete));
  };
  return { code: call(name, x, y), type: "real", inexact: true, over };
};

const cor = ofPairs("cor", (...lists) => {
  const [a, b] = lists.map(centred);
  return dot(a, a) && dot(b, b) ? dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b)) : null;
});
const cov = ofPairs("cov", (a, b) => (a.length < 2 ? null : dot(centred(a), centred(b)) / (a.length - 1)));
const weightedMean = ofPairs("weightedMean", (values, weights) => {
  need(weights.every(isDyadic));
  return total("real", weights) ? dot(values, weights) / total("real", weights) : null;
});
const countOfValues = (s) => skippingNulls("n", "integer", s.any(), (values) => values.length, false);

const n = () => ({ code: "n()", type: "integer", over: (rows) => rows.length });
const average = (s) =>
  skippingNulls("mean", "real", widened(s.dice.chance(0.2) ? counted(s) : s.number(), "real"), mean, true);

const BY_TYPE = {
  integer: [
    n,
    n,
    countOfValues,
    sum,
    (s) => skippingNulls("nDistinct", "integer", s.anyExact(), (values) => new Set(values).size),
  ],
  bigint: [sum],
  decimal: [sum],
  real: [
    ...[sum, average, average, cor, cov, weightedMean],
    (s) => skippingNulls("median", "real", measured(s), (values) => quantile(values, 0.5)),
    (s) => skippingNulls("variance", "real", measured(s), variance, true),
    (s) => skippingNulls("sd", "real", measured(s), (values) => variance(values) && Math.sqrt(variance(values)), true),
    (s) => {
      const [x, probability] = [measured(s), s.dice.pick([0, 0.25, 0.9, 1])];
      const aggregate = skippingNulls("quantile", "real", x, (values) => quantile(values, probability), true);
      return { ...aggregate, code: `quantile(${x.code}, ${probability})` };
    },
  ],
  boolean: [
    (s) => skippingNulls("any", "boolean", s.term("boolean"), (values) => values.includes(true)),
    (s) => skippingNulls("all", "boolean", s.term("boolean"), (values) => !values.includes(false)),
  ],
  text: [
    (s) => {
      need(s.window.isOrdered);
      const [x, separator] = [s.term("text"), s.given("text")];
      const join = (values) => (values.length ? values.join(separator.values[0]) : null);
      return { ...skippingNulls("strFlatten", "text", x, join), code: call("strFlatten", x, separator) };
    },
  ],
};

export const aggregate = (s, type) => s.dice.pick([minOrMax, positional, mode, ...(BY_TYPE[type] ?? [])])(s, type);

/** An aggregate in a summary, which has one row for each group of its inner scope. */
export function summary(s, type) {
  const { code, inexact, over } = aggregate(s.inner, type);
  return makeTerm(code, type, s.inner.window.groups.map(over), inexact);
}
