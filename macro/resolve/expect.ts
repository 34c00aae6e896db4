// Takes a term as an argument of a certain type, or says what is wrong with it.
import { excerpt, fail } from "../diagnostics/diagnostic.js";
import { integer } from "../plan/build.js";
import type { Expr } from "../plan/expr.js";
import {
  BOOLEAN,
  type ColumnType,
  DATE,
  describeType,
  INTEGER,
  isNested,
  isNumeric,
  isTemporal,
  isTextual,
  REAL,
  TEXT,
} from "../plan/types.js";
import type { Syntax } from "../read/syntax.js";
import type { Context } from "./context.js";
import type { Term } from "./term.js";

/** `who` is the verb, function or operator that takes the term. */
export function wrongType(term: Pick<Term, "span" | "type">, who: string, wanted: string, hint?: string): never {
  return fail(
    term.span,
    `\`${who}\` needs ${wanted}, but \`${excerpt(term.span)}\` is ${term.type ? describeType(term.type) : "not one"}.`,
    hint,
  );
}

export function expectBoolean(term: Term, who: string): Expr {
  if (!term.type || term.type.kind === "boolean") return term.as(BOOLEAN);
  const text = excerpt(term.span);
  return wrongType(
    term,
    who,
    "a boolean",
    `Nothing is true or false by itself in a chain. Compare it, as in \`${text} != null\`.`,
  );
}

export function numberType(term: Term, who: string): ColumnType {
  if (!term.type || isNumeric(term.type)) return term.type ?? REAL;
  const hints: Record<string, string> = {
    text: "Convert it with asReal or asInteger.",
    boolean: "Convert it with asInteger.",
    json: "Convert it with asReal or asInteger.",
    date: "Dates take durations, as in `d + days(3)`.",
    timestamp: "Timestamps take durations, as in `t + hours(3)`.",
  };
  return wrongType(term, who, "a number", hints[term.type.kind]);
}

export const expectNumber = (term: Term, who: string): Expr => term.as(numberType(term, who));

export function expectReal(term: Term, who: string): Expr {
  numberType(term, who);
  return term.as(REAL);
}

export const expectWhole = (term: Term, who: string): Expr =>
  term.canBeWhole ? term.as(INTEGER) : wrongType(term, who, "a whole number", "Convert it with asInteger.");

export const expectText = (term: Term, who: string): Expr =>
  !term.type || isTextual(term.type) ? term.as(TEXT) : wrongType(term, who, "text", "Convert it with asText.");

export function expectTemporal(term: Term, who: string): Expr {
  const type = term.beside?.(DATE) ?? term.type!;
  return isTemporal(type) ? term.as(type) : wrongType(term, who, "a date or a timestamp", "Convert it with asDate.");
}

/** Engines disagree on when two lists, objects or JSON values are equal, and on their order. */
export function requireComparable(term: Pick<Term, "span" | "type">, who: string, name = excerpt(term.span)): void {
  if (term.type && isNested(term.type)) {
    const [what, hint] =
      term.type.kind === "list"
        ? ["a list", `Take a part of it, such as ${name}[0] or ${name}.length, or unnest it.`]
        : ["an object", `Take a field of it, such as ${name}.${term.type.fields[0]!.name}.`];
    fail(term.span, `\`${who}\` cannot compare ${what}, which \`${name}\` is.`, hint);
  }
  if (term.type?.kind !== "json") return;
  fail(
    term.span,
    `\`${who}\` cannot compare JSON, which \`${name}\` is.`,
    `Leave it out, or convert a part of it, as in asText(${name}.key).`,
  );
}

const RANGES = {
  count: { what: "a whole number, 0 or more", holds: (x: number) => Number.isSafeInteger(x) && x >= 0 },
  position: { what: "a whole number, 1 or more", holds: (x: number) => Number.isSafeInteger(x) && x >= 1 },
  share: { what: "a number from 0 to 1", holds: (x: number) => x >= 0 && x <= 1 },
};

/** An argument that is the same for all rows: a literal, or a `!!` value that is checked at run time. */
export function expectAmount(context: Context, syntax: Syntax, kind: keyof typeof RANGES, who: string): Expr {
  const type = kind === "share" ? REAL : INTEGER;
  if (syntax.kind === "value") {
    return { kind: "parameter", slot: context.parameters.checked(syntax, { kind }), type, nullable: false };
  }
  const { what, holds } = RANGES[kind];
  if (syntax.kind === "literal" && typeof syntax.value === "number" && holds(syntax.value)) {
    return { ...integer(syntax.value), type };
  }
  const value = syntax.kind === "name" ? `!!${syntax.name}` : "!!(...)";
  return fail(
    syntax.span,
    `\`${who}\` needs ${what} here.`,
    `Write the number, or \`${value}\` for one from JavaScript.`,
  );
}
