// The option `$zone`, and the way between an instant and what a zone's clocks show.
import { currentName, zoneName } from "../../../runtime/contract/zones.js";
import { type Advice, excerpt, fail } from "../../diagnostics/diagnostic.js";
import { nearest, replaceWith, simplified } from "../../diagnostics/suggest.js";
import { apply, text } from "../../plan/build.js";
import type { Expr } from "../../plan/expr.js";
import { TEXT, TIMESTAMP } from "../../plan/types.js";
import { expand, tryConstant } from "../expand.js";
import { expectTemporal } from "../expect.js";
import { type ChainFunction, fn, type Invocation } from "../invocation.js";
import type { Term } from "../term.js";

/** A zone's name, or nothing for UTC. */
export type Zone = Expr | undefined;

const EXAMPLE = 'Write an IANA name, such as "Europe/London" or "America/New_York".';

export const allZones = (): string[] => ["UTC", ...Intl.supportedValuesOf("timeZone").map(currentName)];

function adviceForZone(given: string): Advice {
  const known = allZones();
  const match = known.find((name) => simplified(name).endsWith(`/${simplified(given)}`)) ?? nearest(given, known);
  return match ? replaceWith(JSON.stringify(match), `Did you mean \`${JSON.stringify(match)}\`?`) : { hint: EXAMPLE };
}

export function zoneOf({ options, context }: Invocation): Zone {
  const given = options.get("$zone");
  if (!given) return undefined;
  const syntax = expand(context, given);
  const constant = tryConstant(context, syntax);
  if (typeof constant === "string") {
    const name = zoneName(constant);
    if (!name) {
      const advice = adviceForZone(constant);
      fail(syntax.span, `There is no time zone "${constant}".`, syntax.kind === "literal" ? advice : advice.hint);
    }
    return name === "UTC" ? undefined : text(name);
  }
  if (syntax.kind !== "value" || constant !== undefined) {
    const hint = syntax.kind === "name" ? `For a JavaScript value, write \`!!${excerpt(syntax.span)}\`.` : EXAMPLE;
    fail(syntax.span, "`$zone` is one name for all rows: text, or a !! value.", hint);
  }
  return { kind: "parameter", slot: context.parameters.checked(syntax, { kind: "zone" }), type: TEXT, nullable: false };
}

/** A timestamp whose parts in UTC are those of `x` in the zone. A date is the same everywhere. */
export const toLocal = (x: Expr, zone: Zone): Expr =>
  zone && x.type.kind === "timestamp" ? apply("toLocal", x, zone) : x;

export const fromLocal = (x: Expr, zone: Zone): Expr =>
  zone && x.type.kind === "timestamp" ? apply("fromLocal", x, zone) : x;

/** A date or a timestamp to read in a zone. Only an instant depends on one, so there a `!!` value is a `Date`. */
export const expectTimeIn = (term: Term, { name, options }: Invocation): Expr =>
  options.has("$zone") && !term.type ? term.as(TIMESTAMP) : expectTemporal(term, name);

/** A function that takes `$zone`. */
export const zoned: typeof fn = (usage, summary, resolve): ChainFunction => ({
  ...fn(usage, summary, resolve),
  options: ["$zone"],
});
