// A term is an expression with its value in every row: `{ code, type, values, inexact }`.
// An inexact term may differ between engines in its last digits, so nothing may hang on its exact value.
import { indices } from "./frame.js";
import { attempt, need } from "./skip.js";
import { bounded, commonType, isDyadic, NUMBERS, SAMPLES, spellDecimal, toJavaScript, TYPES, widen } from "./values.js";

const COMMON_TYPES = [...TYPES, "integer", "integer", "integer", "real", "real", "text", "text", "boolean"];

export const reference = (name) => (/^[a-z]\w*$/i.test(name) ? name : `col(${JSON.stringify(name)})`);
export const list = (terms) => terms.map(({ code }) => code).join(", ");
export const call = (name, ...terms) => `${name}(${list(terms)})`;

/** The build refuses to sort by a bare literal, which a `oneOf` may hold too. */
export function sortable(term) {
  need(!term.code.startsWith("oneOf") && !/^(\(?-?[\d.]+\)?|true|false|"[^"]*")$/.test(term.code));
  return term;
}

export function makeTerm(code, type, values, inexact = false) {
  const checked = values.map((value) => bounded(type, value));
  return { code, type, values: checked, inexact: type === "real" && (inexact || !checked.every(isDyadic)) };
}

export const widened = (term, type) =>
  term.type === type
    ? term
    : makeTerm(
        term.code,
        type,
        term.values.map((value) => widen(value, term.type, type)),
        term.inexact,
      );

export function unified(terms) {
  const type = commonType(terms.map((term) => term.type));
  return terms.map((term) => widened(term, type));
}

/** Applies a function to the values of each row. */
export const lenient = (code, type, terms, apply) =>
  makeTerm(
    code,
    type,
    terms[0].values.map((_, row) => apply(...terms.map(({ values }) => values[row]))),
    terms.some(({ inexact }) => inexact),
  );

/** The same, but null if any value is. */
export const strict = (code, type, terms, apply) =>
  lenient(code, type, terms, (...values) => (values.includes(null) ? null : apply(...values)));

export function literalCode(type, value) {
  if (type === "bigint") return `${value}n`;
  if (type === "decimal") return spellDecimal(value);
  return JSON.stringify(type === "timestamp" ? new Date(value) : value);
}

/** Where expressions are written. `makers` holds, for each type, the ways to write an expression of it. */
export class Scope {
  /**
   * `window` is `{ groups, isOrdered, frame }`, where windows are allowed. `inner` is the scope of an aggregate's
   * arguments, in a summary. `reference` spells a column.
   */
  constructor(fields) {
    Object.assign(this, { reference, ...fields });
  }

  with(fields) {
    return new Scope({ ...this, ...fields });
  }

  constant(code, type, value) {
    return { code, type, values: indices(this.size).map(() => value), inexact: false };
  }

  literal(type, value) {
    const code = literalCode(type, value);
    return this.constant(code.startsWith("-") ? `(${code})` : code, type, value);
  }

  bound(type, value) {
    return this.constant(`(${this.program.bind(toJavaScript(type, value))})`, type, value);
  }

  /** A literal or a `!!` value, for a place that tells its type. */
  given(type, value = this.dice.pick(SAMPLES[type])) {
    const isLong = type === "decimal" && spellDecimal(value).length > 15;
    return isLong || this.dice.chance(0.4) ? this.bound(type, value) : this.literal(type, value);
  }

  column(type) {
    const [column] = this.dice.shuffle(this.columns.filter((each) => each.type === type));
    return { ...need(column), code: column.code ?? this.reference(column.name) };
  }

  #leaf(type) {
    const { dice } = this;
    const aggregate = this.inner && dice.chance(0.85) && attempt(6, () => this.makers.summary(this, type));
    const column = aggregate || (dice.chance(0.93) && attempt(1, () => this.column(type)));
    if (column) return column;
    const values = SAMPLES[type].filter((value) => type !== "real" || !Number.isInteger(value));
    const literal = this.literal(type, dice.pick(values));
    // Beside a decimal, a bare fraction would be a decimal too.
    if (type === "real" && (this.inner ?? this).columns.some((each) => each.type === "decimal")) {
      return { ...literal, code: call("asReal", literal) };
    }
    if (type === "date") return { ...literal, code: call("asDate", literal) };
    return ["integer", "real", "text", "boolean"].includes(type) ? literal : this.column(type);
  }

  /** An expression of this type, one level less deep than the scope's own. */
  term(type) {
    if (this.depth <= 0 || this.dice.chance(0.25)) return this.#leaf(type);
    const below = this.with({ depth: this.depth - 1 });
    return attempt(4, () => this.makers.compound(below, type)) ?? this.#leaf(type);
  }

  exact(type) {
    const term = this.term(type);
    need(!term.inexact);
    return term;
  }

  /** Mostly the type of a column at hand, and often that of the newest. */
  #someType() {
    const { dice } = this;
    const { columns } = this.inner ?? this;
    if (!columns.length || dice.chance(0.35)) return dice.pick(COMMON_TYPES);
    return (dice.chance(0.3) ? columns.at(-1) : dice.shuffle(columns)[0]).type;
  }

  any() {
    return need(attempt(8, () => this.term(this.#someType())));
  }

  anyExact() {
    return need(attempt(8, () => this.exact(this.#someType())));
  }

  number() {
    return need(attempt(8, () => this.term(this.dice.pick([...NUMBERS, "integer", "real"]))));
  }

  /** An expression of this type, or of a narrower number. */
  upTo(type) {
    const narrower = NUMBERS.slice(0, Math.max(0, NUMBERS.indexOf(type)));
    return this.term(narrower.length && this.dice.chance(0.3) ? this.dice.pick(narrower) : type);
  }

  /** What may stand beside an expression of this type without changing the type of the two. */
  beside(type) {
    if (this.dice.chance(0.6)) return this.upTo(type);
    // Beside an integer, a `!!` number could be a fraction.
    return type === "integer" ? this.literal(type, this.dice.pick(SAMPLES.integer)) : this.given(type);
  }
}
