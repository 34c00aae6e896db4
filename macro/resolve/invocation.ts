import type { Span } from "../diagnostics/diagnostic.js";
import type { Expr } from "../plan/expr.js";
import type { Syntax } from "../read/syntax.js";
import type { Context } from "./context.js";
import { constantFlag } from "./expand.js";
import type { Scope } from "./scope.js";
import type { Signature } from "./signature.js";
import type { Term } from "./term.js";

/** One call of a function. A method's receiver is its first argument. */
export interface Invocation {
  readonly name: string;
  readonly span: Span;
  readonly args: readonly Syntax[];
  /** Those of the function's `options` that the call gives. */
  readonly options: ReadonlyMap<string, Syntax>;
  readonly scope: Scope;
  readonly context: Context;
  /** Resolves any syntax, in the call's scope unless another is given. */
  readonly term: (syntax: Syntax, scope?: Scope) => Term;
  /** Resolves all the arguments. */
  readonly terms: (scope?: Scope) => [Term, Term, Term, ...Term[]];
}

export interface ChainFunction extends Signature {
  readonly options?: readonly string[];
  readonly resolve: (call: Invocation) => Term | Expr;
}

/** The value of an option that is true or false. */
export const flagOf = ({ context, options }: Invocation, name: string, fallback = false): boolean =>
  constantFlag(context, options.get(name), name) ?? fallback;

export const fn = (usage: string, summary: string, resolve: ChainFunction["resolve"]): ChainFunction => ({
  usage,
  summary,
  resolve,
});
