// The keys of `groupBy`, `count`, `distinct` and `$by`: selectors, and `{ name: expression }`.
import { excerpt, fail } from "../../diagnostics/diagnostic.js";
import { calledName, isCallOf, type Syntax } from "../../read/syntax.js";
import { expandIn } from "../expression.js";
import { namesOf } from "../frame.js";
import { FUNCTIONS } from "../functions/index.js";
import type { RowScope } from "../scope.js";
import { selectColumns } from "../selectors.js";
import { assignEntries } from "./assign.js";

const isComputed = (syntax: Syntax): boolean =>
  FUNCTIONS.has(calledName(syntax)!) ||
  ["conditional", "template", "member"].includes(syntax.kind) ||
  (syntax.kind === "call" && syntax.callee.kind === "member") ||
  (syntax.kind === "binary" && syntax.operator !== "&&" && syntax.operator !== "||");

/** Adds the computed keys to the scope's frame, and returns the names of all. `who` is a verb or an option. */
export function assignKeys(rows: RowScope, items: readonly Syntax[], who: string): string[] {
  const keys: string[] = [];
  let selectors: Syntax[] = [];
  const flush = (): void => {
    if (selectors.length) keys.push(...namesOf(selectColumns(rows, selectors)));
    selectors = [];
  };
  for (const item of items) {
    const syntax = expandIn(rows, item);
    if (isComputed(syntax)) {
      const named = `{ name: ${excerpt(syntax.span)} }`;
      const rewrite = who.startsWith("$") ? `${who}: ${named}` : `${who}(${named})`;
      fail(syntax.span, "A computed key needs a name.", `Write ${rewrite}.`);
    }
    if (syntax.kind !== "object" && !isCallOf(syntax, "across")) selectors.push(syntax);
    else {
      flush();
      keys.push(...assignEntries(rows, [syntax], who));
    }
  }
  flush();
  return [...new Set(keys)];
}
