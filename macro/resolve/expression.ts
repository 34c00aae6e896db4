// Gives an expression its meaning and its type.
import { type Advice, excerpt, fail } from "../diagnostics/diagnostic.js";
import { replaceWith } from "../diagnostics/suggest.js";
import { call } from "../plan/build.js";
import type { Expr } from "../plan/expr.js";
import { INTEGER } from "../plan/types.js";
import { type Call, columnName, type Member, type Syntax } from "../read/syntax.js";
import { asName, expand } from "./expand.js";
import { expectBoolean, expectText } from "./expect.js";
import { FOREIGN_FUNCTIONS, FOREIGN_MATH, FOREIGN_METHODS } from "./foreign-names.js";
import { findColumn } from "./frame.js";
import { FUNCTIONS, METHODS, misplaced } from "./functions/index.js";
import { conditional } from "./functions/logic.js";
import { rawSql } from "./functions/raw.js";
import { template } from "./functions/text.js";
import { adviceFor, foreignAdvice, functionAdvice } from "./hints.js";
import type { ChainFunction, Invocation } from "./invocation.js";
import { literalTerm, valueTerm } from "./literals.js";
import { resolveList, resolveObject } from "./nested-terms.js";
import { binary, unary } from "./operators.js";
import { indexedPart, namedPart } from "./parts.js";
import type { Scope } from "./scope.js";
import { refuseSelfComparison } from "./self-reference.js";
import { checkArguments } from "./signature.js";
import { splitOptions } from "./step.js";
import { closed, settle, type Term } from "./term.js";

export const expandIn = (scope: Pick<Scope, "context" | "columns">, syntax: Syntax): Syntax =>
  expand(scope.context, syntax, (name) => findColumn(scope.columns, name) !== undefined);

export const resolveExpr = (scope: Scope, syntax: Syntax): Expr => settle(resolveTerm(scope, syntax));

export const resolveCondition = (scope: Scope, syntax: Syntax, who: string): Expr =>
  expectBoolean(resolveTerm(scope, syntax), who);

export function resolveTerm(scope: Scope, syntax: Syntax): Term {
  return scope.context.nested(syntax.span, () => {
    const expanded = expandIn(scope, syntax);
    refuseSelfComparison(scope, expanded);
    const result = meaningOf(scope, expanded);
    return "as" in result ? result : closed(result, expanded.span);
  });
}

function invocation(scope: Scope, name: string, { span }: Syntax, args: readonly Syntax[]): Invocation {
  const { context } = scope;
  const term = (syntax: Syntax, within = scope): Term => resolveTerm(within, syntax);
  const terms = (within = scope): Term[] => context.all(args, (arg) => term(arg, within));
  return { name, span, args, options: new Map(), scope, context, term, terms: terms as Invocation["terms"] };
}

function meaningOf(scope: Scope, syntax: Syntax): Term | Expr {
  const { context } = scope;
  const { span } = syntax;
  const name = asName(context, syntax);
  if (name) {
    return name.name === "Infinity" && !findColumn(scope.columns, name.name)
      ? literalTerm(Infinity, span)
      : scope.column(name);
  }
  switch (syntax.kind) {
    case "literal":
      return literalTerm(syntax.value, span);
    case "value":
      return valueTerm(context, syntax);
    case "call":
      return resolveCall(scope, syntax);
    case "member":
      return resolveMember(scope, syntax);
    case "unary":
      return unary(invocation(scope, syntax.operator, syntax, [syntax.operand]));
    case "binary":
      return binary(
        invocation(
          scope,
          syntax.operator,
          syntax,
          [syntax.left, syntax.right].map((side) => (side.kind === "unsupported" ? side : expandIn(scope, side))),
        ),
      );
    case "conditional":
      return conditional(invocation(scope, "?:", syntax, [syntax.test, syntax.yes, syntax.no]));
    case "template":
      return (syntax.tag ? rawSql : template)(invocation(scope, "a template", syntax, syntax.holes), syntax);
    case "regex":
      return fail(span, "A regular expression is not a value.", `Test text with it: ${excerpt(span)}.test(column).`);
    case "arrow":
      return fail(span, "A function is not a value.", "Write the expression itself, with bare column names.");
    case "array":
      return resolveList(invocation(scope, "a list", syntax, []), syntax.items);
    case "object":
      return resolveObject(invocation(scope, "an object", syntax, []), syntax);
    case "index":
      return indexedPart(invocation(scope, "[]", syntax, [syntax.target, syntax.index]));
    default:
      return fail(span, "An expression is needed here.");
  }
}

function adviceForProperty(name: string): Advice {
  if (FUNCTIONS.has(name)) return { hint: `Write ${name}(...), as a function.` };
  const known = functionAdvice(name, FOREIGN_FUNCTIONS);
  return adviceFor(name, ["length"], "properties", known);
}

function resolveMember(scope: Scope, syntax: Member): Expr {
  const { target, name, nameSpan } = syntax;
  if (scope.side && target.kind === "name" && (target.name === "left" || target.name === "right")) {
    return scope.side(target.name, { ...columnName(name, syntax), span: nameSpan });
  }
  if (target.kind === "name" && !findColumn(scope.columns, target.name) && !scope.frame.uncertain) {
    if (scope.context.declarations.peek(target)?.kind === "table") {
      fail(
        syntax.span,
        "A column is named without its table.",
        scope.side ? `Write left.${name} or right.${name}.` : replaceWith(name, `Write \`${name}\`.`),
      );
    }
    if (scope.context.declarations.isVariable(target) || target.name === "Math") {
      const value = `!!${excerpt(syntax.span)}`;
      fail(
        target.span,
        `There is no column \`${target.name}\`.`,
        `A bare name is always a column. To use the JavaScript value, write \`${value}\`.`,
      );
    }
  }
  const receiver = resolveTerm(scope, target);
  scope.context.noteReceiver(nameSpan, receiver.type);
  const part = namedPart(scope.context, receiver, { name, span: nameSpan });
  if (part) return part;
  if (name === "length") return call("length", [expectText(receiver, ".length")], INTEGER);
  const advice = METHODS.has(name) ? `Call it: .${name}(...).` : adviceForProperty(name);
  return fail(nameSpan, `A value in a chain has no property \`${name}\`.`, advice);
}

function resolveCall(scope: Scope, syntax: Call): Term | Expr {
  const { callee } = syntax;
  const run = (found: ChainFunction, name: string, receiver: readonly Syntax[]): Term | Expr => {
    const { args, options } = splitOptions(scope.context, syntax.args, name, found.options ?? []);
    checkArguments(found, name, args, syntax.span);
    return found.resolve({ ...invocation(scope, name, syntax, [...receiver, ...args]), options });
  };
  if (callee.kind === "name") {
    const found = FUNCTIONS.get(callee.name);
    return found ? run(found, callee.name, []) : misplaced(scope.context, callee, "function", [...FUNCTIONS.keys()]);
  }
  if (callee.kind !== "member") return fail(callee.span, "Only a function's name can be called in a chain.");
  const { name, nameSpan, target } = callee;
  const found = METHODS.get(name);
  if (found) return run(found, name, [target]);
  if (target.kind !== "name" || findColumn(scope.columns, target.name)) {
    const known = foreignAdvice(name, FOREIGN_METHODS) ?? functionAdvice(name, FOREIGN_FUNCTIONS);
    const advice = FUNCTIONS.has(name)
      ? `Write ${name}(...), as a function.`
      : adviceFor(name, [...METHODS.keys()], "methods", known);
    return fail(nameSpan, `A chain has no method \`${name}\`.`, advice);
  }
  if (target.name === "Math") {
    const known = foreignAdvice(name, FOREIGN_FUNCTIONS);
    const advice = foreignAdvice(name, FOREIGN_MATH) ?? adviceFor(name, [...FUNCTIONS.keys()], "functions", known);
    fail(callee.span, "A chain has its own number functions.", advice);
  }
  // R's names have dots, as in `is.na` and `as.Date`.
  if (["is", "as", "Sys", "weighted"].includes(target.name) && !scope.context.declarations.isVariable(target)) {
    const dotted = `${target.name}.${name}`;
    const advice = adviceFor(dotted, [...FUNCTIONS.keys()], "functions", foreignAdvice(dotted, FOREIGN_FUNCTIONS));
    fail(callee.span, `There is no function \`${dotted}\`.`, advice);
  }
  // This throws the cause, if it is a definition that cannot be read.
  scope.context.declarations.lookup(callee);
  const hint = `To call it in JavaScript, write !!${excerpt(syntax.span)}.`;
  return fail(callee.span, `\`${excerpt(callee.span)}\` is not a function of chains, or a definition.`, hint);
}
