import { fail } from "../../diagnostics/diagnostic.js";
import { simplified } from "../../diagnostics/suggest.js";
import type { Name } from "../../read/syntax.js";
import type { Context } from "../context.js";
import { FOREIGN_FUNCTIONS, FOREIGN_VERBS } from "../foreign-names.js";
import { adviceFor, foreignAdvice, functionAdvice } from "../hints.js";
import { SELECTORS } from "../selectors.js";
import { byName } from "../signature.js";
import { SORT_MODIFIERS } from "../sort-keys.js";
import { aggregates } from "./aggregates.js";
import { casts } from "./casts.js";
import { categories } from "./categories.js";
import { choices } from "./choices.js";
import { dates } from "./dates.js";
import { factors } from "./factors.js";
import { groups } from "./groups.js";
import { listMethods } from "./lists.js";
import { logic } from "./logic.js";
import { matches } from "./matches.js";
import { numbers } from "./numbers.js";
import { replacingMethods } from "./replacing.js";
import { sequences } from "./sequences.js";
import { splittingMethods } from "./splitting.js";
import { strings } from "./strings.js";
import { subqueries } from "./subqueries.js";
import { methods } from "./text.js";
import { trigonometry } from "./trigonometry.js";
import { windows } from "./windows.js";

export const FUNCTIONS = byName(
  logic,
  choices,
  numbers,
  trigonometry,
  casts,
  factors,
  categories,
  strings,
  dates,
  sequences,
  matches,
  aggregates,
  windows,
  groups,
  subqueries,
);
export const METHODS = byName(methods, replacingMethods, splittingMethods, listMethods);

/** Reports a call of something that is not a `kind` of the language. `candidates` are those that are. */
export function misplaced(
  context: Context,
  callee: Name,
  kind: "function" | "verb",
  candidates: readonly string[],
): never {
  const { name, span } = callee;
  if (kind === "function") {
    if (SORT_MODIFIERS.has(name)) {
      fail(span, `\`${name}\` makes a sort key, so it belongs in arrange, $order or a rank.`);
    }
    if (name === "across") {
      fail(span, "`across` makes several entries.", "Spread it among them: { ...across(columns, fn) }.");
    }
    const method = [...METHODS.keys()].find((each) => simplified(each) === simplified(name));
    if (method) fail(span, `\`${method}\` is a method of text or of a list.`, `Write column.${method}(...).`);
    if (SELECTORS.has(name)) {
      fail(span, `\`${name}\` selects columns, and gives no value.`, "Use it in select, across, ifAny or ifAll.");
    }
  } else if (FUNCTIONS.has(name)) {
    fail(span, `\`${name}\` is a function, and a step must be a verb.`, "Use it within mutate, summarize or filter.");
  }
  if (context.declarations.isVariable(callee)) {
    // This throws the cause, if it is a definition that cannot be read.
    const declared = context.declarations.lookup(callee);
    const cause = declared.kind === "other" && !/function|table/.test(declared.reason) ? ` It ${declared.reason}.` : "";
    const hint = `To reuse part of a chain, make it with define(). To call JavaScript, write !!${name}(...).`;
    fail(span, `\`${name}\` is not a ${kind} or a definition.${cause}`, hint);
  }
  const known =
    kind === "function"
      ? foreignAdvice(name, FOREIGN_FUNCTIONS)
      : (foreignAdvice(name, FOREIGN_VERBS) ?? functionAdvice(name, FOREIGN_FUNCTIONS));
  return fail(span, `There is no ${kind} \`${name}\`.`, adviceFor(name, candidates, `${kind}s`, known));
}
