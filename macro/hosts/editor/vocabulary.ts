// The words of the chain language, by the place that they may stand in.
import { PLOT_FUNCTIONS, PLOT_PARTS } from "../../plot/parts/index.js";
import { ACROSS } from "../../resolve/entries.js";
import { FUNCTIONS, METHODS } from "../../resolve/functions/index.js";
import { SELECTORS } from "../../resolve/selectors.js";
import { byName, type Signature } from "../../resolve/signature.js";
import { SORT_MODIFIERS } from "../../resolve/sort-keys.js";
import { SOURCES } from "../../resolve/sources.js";
import { VERBS } from "../../resolve/verbs/index.js";
import { ts } from "../../typescript.js";
import type { Survey } from "../../typing/site.js";
import { calleeName } from "./cursor.js";

export interface Word extends Signature {
  readonly options?: readonly string[];
  readonly aesthetics?: readonly string[];
}

export type Words = ReadonlyMap<string, Word>;

/** Calls that the compiler expands before it looks a function up. */
const FORMS = byName<Word>([
  { usage: "col(name)", summary: "The column of that name, which need not be an identifier." },
  { ...ACROSS, options: ["$names"] },
]);

export const STEPS: Words = new Map<string, Word>([...VERBS, ...PLOT_PARTS]);

/** Where two have one name, an expression's function comes last, and wins. */
export const CALLS: Words = new Map<string, Word>([
  ...SOURCES,
  ...SORT_MODIFIERS,
  ...SELECTORS,
  ...FORMS,
  ...FUNCTIONS,
]);

/** The macro that each of a file's macro calls is a call of. */
export const macrosOf = ({ sites }: Survey): ReadonlyMap<ts.Node, string> =>
  new Map(sites.map(({ node, macro }) => [node, macro]));

/** Whether a step must stand at `node`: after a chain's source or a `when`'s condition, or in a list of such. */
export function isStepPlace(node: ts.Node, macros: ReadonlyMap<ts.Node, string>): boolean {
  const { parent } = node;
  if (ts.isCallExpression(parent)) {
    const takesSteps = macros.get(parent) === "chain" || calleeName(parent)?.text === "when";
    return takesSteps && parent.arguments.indexOf(node as ts.Expression) > 0;
  }
  if (ts.isArrayLiteralExpression(parent)) {
    const owner = ts.isArrowFunction(parent.parent) ? parent.parent.parent : parent.parent;
    if (macros.get(owner) === "define") return true;
  }
  const isList =
    ts.isArrayLiteralExpression(parent) || ts.isParenthesizedExpression(parent) || ts.isBinaryExpression(parent);
  return isList && isStepPlace(parent, macros);
}

/** What a call within a chain calls, if that is built in. */
export function wordOf(call: ts.CallExpression, macros: ReadonlyMap<ts.Node, string>): Word | undefined {
  const name = calleeName(call)?.text ?? "";
  if (ts.isPropertyAccessExpression(call.expression)) return METHODS.get(name);
  const [likely, other] = isStepPlace(call, macros) ? [STEPS, CALLS] : [CALLS, STEPS];
  return likely.get(name) ?? other.get(name) ?? PLOT_FUNCTIONS.get(name);
}
