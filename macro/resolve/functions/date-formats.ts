// Formats such as "%d %b %Y", and dates spelled by them.
import { fail, type Span } from "../../diagnostics/diagnostic.js";
import { call, cases, integer, switchOn, test, text } from "../../plan/build.js";
import type { Expr } from "../../plan/expr.js";
import { TEXT, TIMESTAMP } from "../../plan/types.js";
import type { Syntax } from "../../read/syntax.js";
import { constantText } from "../expand.js";
import type { Invocation } from "../invocation.js";
import { literalTerm } from "../literals.js";
import { widen } from "../term.js";
import { partOf } from "./date-diff.js";
import { concat } from "./text.js";
import { expectTimeIn, toLocal, zoned, zoneOf } from "./zones.js";

export const MONTH_NAMES =
  "January February March April May June July August September October November December".split(" ");
const DAY_NAMES = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split(" ");

const CODES = "%Y %y %m %d %j %H %I %M %S %p %b %B %a %A %%".split(" ");
const MAX_FORMAT_LENGTH = 200;
/** What the primitive `formatTime` takes. Postgres would read two codes that touch, as in "%d%j", as another. */
const NUMERIC = /^%[YmdjHIMS](?:[-/:., ]+%[YmdjHIMS])*/;

export interface Format {
  readonly text: string;
  /** Each code, and each character between them. */
  readonly tokens: readonly string[];
  readonly span: Span;
}

/** `lacking` lists the codes that the function does not take. */
export function formatOf({ context, name }: Invocation, syntax: Syntax, lacking: readonly string[] = []): Format {
  const { span } = syntax;
  const format = constantText(context, syntax, "The format");
  // This refuses text that no database can store.
  literalTerm(format, span);
  if (format.length > MAX_FORMAT_LENGTH) fail(span, `A format can have at most ${MAX_FORMAT_LENGTH} characters.`);
  const tokens = format.match(/%?./gsu) ?? [];
  const known = CODES.filter((code) => !lacking.includes(code));
  const hint = `The codes are ${known.join(" ")}.`;
  const unknown = tokens.find((token) => token.startsWith("%") && !known.includes(token));
  if (unknown) fail(span, `\`${name}\` has no format code ${unknown}.`, hint);
  if (!tokens.some((token) => /^%[^%]/.test(token))) {
    fail(span, "This format has no code.", `Write one such as "%Y-%m-%d". ${hint}`);
  }
  return { text: format, tokens, span };
}

function named(number: Expr, names: readonly string[], isShort: boolean): Expr {
  const branches = names.map((name, i) => [integer(i + 1), text(isShort ? name.slice(0, 3) : name)] as const);
  return { ...switchOn(number, branches), nullable: number.nullable };
}

const numeric = (x: Expr, format: string): Expr =>
  call("formatTime", [/%[HIMS]/.test(format) ? widen(x, TIMESTAMP) : x, text(format)], TEXT);

function spelled(x: Expr, code: string): Expr {
  if (code === "%y") return call("substring", [numeric(x, "%Y"), integer(3)], TEXT);
  if (code === "%b" || code === "%B") return named(partOf(x, "month"), MONTH_NAMES, code === "%b");
  if (code === "%a" || code === "%A") return named(partOf(x, "isoWeekday"), DAY_NAMES, code === "%a");
  const hour = partOf(widen(x, TIMESTAMP), "hour");
  const half = cases([
    [test("less", hour, integer(12)), text("AM")],
    [test("greaterOrEqual", hour, integer(12)), text("PM")],
  ]);
  return { ...half, nullable: x.nullable };
}

/** Names come from the chain's SQL and not from the engine, whose language is a setting. */
function formatted(x: Expr, format: string): Expr {
  const parts: Expr[] = [];
  let rest = format;
  while (rest) {
    const numbers = NUMERIC.exec(rest)?.[0];
    const plain = /^(?:[^%]|%%)+/.exec(rest)?.[0];
    if (numbers) parts.push(numeric(x, numbers));
    else if (plain) parts.push(text(plain.replaceAll("%%", "%")));
    else parts.push(spelled(x, rest.slice(0, 2)));
    rest = rest.slice((numbers ?? plain)?.length ?? 2);
  }
  return concat(parts);
}

export const formatDate = zoned(
  "formatDate(d, format)",
  "Text, in English, by a constant format of %Y %y %m %d %j %H %I %M %S %p %b %B %a %A and %%.",
  (invocation) => {
    const [time, format] = invocation.args;
    const x = expectTimeIn(invocation.term(time!), invocation);
    return formatted(toLocal(x, zoneOf(invocation)), formatOf(invocation, format!).text);
  },
);
