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

type Macros = ReadonlyMap<ts.Node, string>;

const macrosBySurvey = new WeakMap<Survey, Macros>();

/** The macro that each of a file's macro calls is a call of. */
export function macrosOf(surveyed: Survey): Macros {
  if (!macrosBySurvey.has(surveyed)) {
    macrosBySurvey.set(surveyed, new Map(surveyed.sites.map(({ node, macro }) => [node, macro])));
  }
  return macrosBySurvey.get(surveyed)!;
}

export const takesSteps = (call: ts.CallExpression, macros: Macros): boolean =>
  macros.get(call) === "chain" || calleeName(call)?.text === "when";

/** Whether `node` is a list, or a sum of a plot's parts, whose items are steps. */
export function holdsSteps(node: ts.Node, macros: Macros): boolean {
  if (ts.isArrayLiteralExpression(node)) {
    const owner = ts.isArrowFunction(node.parent) ? node.parent.parent : node.parent;
    if (macros.get(owner) === "define") return true;
  }
  const isList = ts.isArrayLiteralExpression(node) || ts.isParenthesizedExpression(node) || ts.isBinaryExpression(node);
  return isList && isStepPlace(node, macros);
}

/** Whether a step must stand at `node`: after a chain's source or a `when`'s condition, or in a list of such. */
export function isStepPlace(node: ts.Node, macros: Macros): boolean {
  const { parent } = node;
  if (!ts.isCallExpression(parent)) return holdsSteps(parent, macros);
  return takesSteps(parent, macros) && parent.arguments.indexOf(node as ts.Expression) > 0;
}

/** What a call within a chain calls, if that is built in. */
export function wordOf(call: ts.CallExpression, macros: ReadonlyMap<ts.Node, string>): Word | undefined {
  const name = calleeName(call)?.text ?? "";
  if (ts.isPropertyAccessExpression(call.expression)) return METHODS.get(name);
  const [likely, other] = isStepPlace(call, macros) ? [STEPS, CALLS] : [CALLS, STEPS];
  return likely.get(name) ?? other.get(name) ?? PLOT_FUNCTIONS.get(name);
}
