// Arithmetic and mathematical functions.
import { need } from "../skip.js";
import { call, strict, unified, widened } from "../terms.js";
import { UNIT } from "../values.js";

const magnitude = (x) => (x < 0 ? -x : x);
const floorMod = (a, b) => ((a % b) + b) % b;
const inexact = (term) => ({ ...term, inexact: true });
const asReal = (term) => ({ ...term, code: call("asReal", term) });

function operands(s, type) {
  const pair = unified([s.term(type), s.beside(type)]);
  return s.dice.chance(0.5) ? pair : pair.reverse();
}

function multiply(type, a, b) {
  if (type !== "decimal") return a * b;
  need((a * b) % (UNIT * 10n ** 6n) === 0n);
  return (a * b) / UNIT;
}

function arithmetic(s, type) {
  const [[a, b], operator] = [operands(s, type), s.dice.pick(["+", "-", "*"])];
  const apply = (x, y) => (operator === "+" ? x + y : operator === "-" ? x - y : multiply(type, x, y));
  return strict(`(${a.code} ${operator} ${b.code})`, type, [a, b], apply);
}

function remainder(s, type) {
  const [a, b] = operands(s, type);
  need(!a.inexact && !b.inexact);
  if (s.dice.chance(0.5)) return strict(`(${a.code} % ${b.code})`, type, [a, b], (x, y) => (y ? x % y : null));
  return strict(call("mod", a, b), type, [a, b], (x, y) => (y ? floorMod(x, y) : null));
}

function intDiv(s, type) {
  const [a, b] = operands(s, type);
  need(!a.inexact && !b.inexact);
  const term = strict(call("intDiv", a, b), type, [a, b], (x, y) => (y ? (x - floorMod(x, y)) / y : null));
  return type === "real" ? asReal(term) : term;
}

function signChange(s, type) {
  const x = s.term(type);
  return s.dice.chance(0.5)
    ? strict(`(-${x.code})`, type, [x], (a) => -a)
    : strict(call("abs", x), type, [x], magnitude);
}

function round(s, type) {
  const [x, digits] = [s.exact(type), s.dice.pick([undefined, 0, 1, 2, -1])];
  const code = `round(${x.code}, ${digits ?? ""})`;
  if (type === "real") {
    const scale = 10 ** (digits ?? 0);
    return asReal(strict(code, type, [x], (a) => (Math.sign(a) * Math.round(Math.abs(a) * scale)) / scale));
  }
  const step = 10n ** BigInt(Math.max(0, (type === "decimal" ? 12 : 0) - (digits ?? 0)));
  const rounded = (a) => ((2n * magnitude(a) + step) / (2n * step)) * step * (a < 0n ? -1n : 1n);
  return strict(code, type, [x], (a) => (type === "integer" ? Number(rounded(BigInt(a))) : rounded(a)));
}

// The language does not say what type these have, so a cast settles it.
function stepped(s) {
  const [x, name] = [s.number(), s.dice.pick(["floor", "ceil", "sign", "trunc"])];
  need(!x.inexact);
  const code = name === "trunc" ? call("asInteger", x) : `asInteger(${call(name, x)})`;
  return strict(code, "integer", [widened(x, "real")], Math[name]);
}

function fromBoolean(s) {
  const x = s.term("boolean");
  return strict(call("asInteger", x), "integer", [x], Number);
}

function divide(s) {
  const [a, b] = [s.number(), s.dice.chance(0.3) ? s.given("integer") : s.number()].map((x) => widened(x, "real"));
  need(!b.inexact);
  return strict(`(${a.code} / ${b.code})`, "real", [a, b], (x, y) => (y ? x / y : null));
}

function mathematical(s) {
  const [x, name] = [widened(s.number(), "real"), s.dice.pick(["sqrt", "exp", "log", "log2", "log10"])];
  need(!x.inexact && x.values.every((value) => value > -500));
  const apply = (a) => (name === "exp" || Number.isFinite(Math[name](a)) ? Math[name](a) : null);
  return inexact(strict(call(name, x), "real", [x], apply));
}

function power(s) {
  const [x, exponent] = [s.exact("real"), s.given("real", s.dice.pick([2, 3, 0, -1, 0.5]))];
  const apply = (a, b) => (Number.isFinite(a ** b) ? a ** b : null);
  return inexact(strict(`(${x.code} ** ${exponent.code})`, "real", [x, exponent], apply));
}

function withFraction(s) {
  const [a, b] = unified([s.term("integer"), s.bound("real", s.dice.pick([2, 0.5, -1.25]))]);
  return asReal(strict(`(${a.code} * ${b.code})`, "real", [a, b], (x, y) => x * y));
}

function raw(s) {
  // In a summary it would count as an aggregate.
  need(!s.inner && !s.inSummary);
  const [a, b] = s.dice.times(2, 2, () => s.with({ window: undefined }).term("integer"));
  return strict(`sql.integer\`COALESCE(\${${a.code}}, NULL) - \${${b.code}}\``, "integer", [a, b], (x, y) => x - y);
}

const cast = (s) => asReal(widened(s.number(), "real"));
const SHARED = [arithmetic, arithmetic, arithmetic, remainder, signChange, round];

export const NUMBER_MAKERS = {
  integer: [...SHARED, intDiv, stepped, fromBoolean, raw],
  bigint: [...SHARED, intDiv],
  decimal: SHARED,
  real: [...SHARED, intDiv, divide, divide, mathematical, power, withFraction, cast],
};
