// Comparisons, three-valued logic, and the expressions that choose between values.
import { need } from "../skip.js";
import { call, lenient, list, literalCode, strict, unified } from "../terms.js";
import { compare, isClose, LEVELS, NUMBERS, SAMPLES, toJavaScript } from "../values.js";

export const and = (a, b) => (a === false || b === false ? false : a === null || b === null ? null : true);
export const or = (a, b) => (a === true || b === true ? true : a === null || b === null ? null : false);
const not = (a) => (a === null ? null : !a);

const TESTS = {
  "==": (sign) => sign === 0,
  "===": (sign) => sign === 0,
  "!=": (sign) => sign !== 0,
  "<": (sign) => sign < 0,
  "<=": (sign) => sign <= 0,
  ">": (sign) => sign > 0,
  ">=": (sign) => sign >= 0,
};

export function comparison(left, operator, right) {
  const [a, b] = unified([left, right]);
  return strict(`(${a.code} ${operator} ${b.code})`, "boolean", [a, b], (x, y) => {
    need(!(a.inexact || b.inexact) || !isClose(x, y));
    return TESTS[operator](compare(a.type, x, y));
  });
}

function comparable(s, { type }) {
  if (s.dice.chance(0.5)) return s.given(type === "integer" && s.dice.chance(0.3) ? "real" : type);
  return NUMBERS.includes(type) && s.dice.chance(0.4) ? s.number() : s.term(type);
}

function compared(s) {
  const x = s.any();
  const [a, b] = s.dice.shuffle([x, comparable(s, x)].map((term) => [term])).flat();
  return comparison(a, s.dice.pick(Object.keys(TESTS)), b);
}

function connective(s) {
  const [a, b] = [s.term("boolean"), s.term("boolean")];
  const [operator, apply] = s.dice.pick(Object.entries({ "&&": and, "||": or }));
  return lenient(`(${a.code} ${operator} ${b.code})`, "boolean", [a, b], apply);
}

function nullTest(s) {
  const [x, operator] = [s.any(), s.dice.pick(["==", "!=", "!="])];
  return lenient(`(${x.code} ${operator} null)`, "boolean", [x], (value) => (value === null) === (operator === "=="));
}

function negation(s) {
  const x = s.term("boolean");
  return lenient(`(!${x.code})`, "boolean", [x], not);
}

function between(s) {
  const x = s.any();
  const [low, high] = [comparable(s, x), comparable(s, x)];
  unified([x, low, high]);
  // One real makes reals of all three, and a `!!` value among them must then be a number.
  const has = (type) => [x, low, high].some((term) => term.type === type);
  need(!has("real") || !(has("bigint") || has("decimal")));
  return lenient(call("between", x, low, high), "boolean", [comparison(x, ">=", low), comparison(x, "<=", high)], and);
}

function isIn(s) {
  const x = s.anyExact();
  const items = s.dice.some(SAMPLES[x.type], 0, 4);
  const code =
    x.type === "decimal" || s.dice.chance(0.5)
      ? s.program.bind(items.map((item) => toJavaScript(x.type, item)))
      : `[${items.map((item) => literalCode(x.type, item)).join(", ")}]`;
  const apply = (value) => items.length > 0 && (value === null ? null : items.includes(value));
  return lenient(`isIn(${x.code}, ${code})`, "boolean", [x], apply);
}

function isSame(s) {
  const x = s.anyExact();
  const [a, b] = unified([x, s.dice.chance(0.15) ? s.bound(x.type, null) : comparable(s, x)]);
  need(!a.inexact && !b.inexact);
  return lenient(call("isSame", a, b), "boolean", [a, b], (p, q) => p === q);
}

function maybeNull(s) {
  const x = s.anyExact();
  const value = s.bound(x.type, s.dice.pick([null, ...SAMPLES[x.type].slice(0, 2)]));
  return comparison(x, s.dice.pick(["==", "<"]), { ...value, code: `nullable${value.code}` });
}

function near(s) {
  const terms = unified([s.term("real"), s.number()]);
  return strict(call("near", ...terms), "boolean", terms, (a, b) => a === b || !need(!isClose(a, b)));
}

/** A null test of a bare column within some logic, from which the compiler may or may not narrow it. */
function guarded(s) {
  const test = nullTest(s.with({ depth: 0 }));
  const other = s.dice.chance(0.5) ? nullTest(s.with({ depth: 0 })) : s.term("boolean");
  const [operator, apply] = s.dice.pick(Object.entries({ "&&": and, "||": or }));
  const both = lenient(`(${test.code} ${operator} ${other.code})`, "boolean", [test, other], apply);
  return s.dice.chance(0.3) ? lenient(`(!${both.code})`, "boolean", [both], not) : both;
}

export const CONDITIONS = [
  guarded,
  ...[compared, compared, compared, connective, connective, nullTest, nullTest],
  ...[negation, between, isIn, isSame, maybeNull, near],
];

const branches = (s, type, count) =>
  unified([s.term(type), ...s.dice.times(count - 1, count - 1, () => s.beside(type))]);

export const CHOICES = [
  (s, type) => {
    const [x, other, operator] = [s.column(type), s.term(type), s.dice.pick(["==", "!="])];
    const [a, b] = s.dice.chance(0.5) ? [x, other] : [other, x];
    const code = `(${x.code} ${operator} null ? ${a.code} : ${b.code})`;
    return lenient(code, type, [x, a, b], (value, p, q) => ((value === null) === (operator === "==") ? p : q));
  },
  (s, type) => {
    const [a, b] = branches(s, type, 2);
    return lenient(`(${a.code} ?? ${b.code})`, type, [a, b], (x, y) => x ?? y);
  },
  (s, type) => {
    const terms = branches(s, type, 3);
    return lenient(call("coalesce", ...terms), type, terms, (x, y, z) => x ?? y ?? z);
  },
  (s, type) => {
    const [test, a, b] = [s.term("boolean"), ...branches(s, type, 2)];
    return lenient(`(${test.code} ? ${a.code} : ${b.code})`, type, [test, a, b], (c, x, y) => (c ? x : y));
  },
  (s, type) => {
    const [test, a] = [s.term("boolean"), s.term(type)];
    return lenient(`(${test.code} ? null : ${a.code})`, type, [test, a], (c, x) => (c ? null : x));
  },
  (s, type) => {
    const terms = [s.term("boolean"), ...branches(s, type, s.dice.between(2, 3))];
    return lenient(call("ifElse", ...terms), type, terms, (c, x, y, missing = null) =>
      c === null ? missing : c ? x : y,
    );
  },
  (s, type) => {
    const [p, q, a, b, ...rest] = [s.term("boolean"), s.term("boolean"), ...branches(s, type, s.dice.between(2, 3))];
    const code = `caseWhen([${list([p, a])}], [${list([q, b])}], ${list(rest)})`;
    return lenient(code, type, [p, q, a, b, ...rest], (c, d, x, y, z = null) => (c ? x : d ? y : z));
  },
  (s, type) => {
    const [a, b] = branches(s, type, 2);
    need(!a.inexact && !b.inexact);
    return lenient(call("nullIf", a, b), type, [a, b], (x, y) => (x === y ? null : x));
  },
  (s, type) => {
    need(type !== "boolean" && type !== "uuid");
    const [terms, name] = [branches(s, type, s.dice.between(2, 3)), s.dice.pick(["least", "greatest"])];
    const apply = (...values) => values.sort((a, b) => compare(type, a, b)).at(name === "least" ? 0 : -1);
    return strict(call(name, ...terms), type, terms, apply);
  },
  (s, type) => {
    const [[a, b], key] = [unified([s.term(type), s.upTo(type)]), s.dice.pick(["one", "two"])];
    const code = `oneOf(${s.program.bind(key)}, { one: ${a.code}, two: ${b.code} })`;
    return lenient(code, type, [a, b], (x, y) => (key === "one" ? x : y));
  },
];

export function factor(s) {
  const x = s.dice.chance(0.5) ? s.term("text") : s.term("enum");
  const code = `factor(${x.code}, ${JSON.stringify(LEVELS)})`;
  return strict(code, "enum", [x], (value) => (LEVELS.includes(value) ? value : null));
}
