// The second argument of `renameWith`. A function is worked out here, from its syntax: the build runs no user's code.
import { excerpt, fail } from "../diagnostics/diagnostic.js";
import { suggest } from "../diagnostics/suggest.js";
import { type Arrow, type Binary, type Call, type Member, type Syntax } from "../read/syntax.js";
import type { Context } from "./context.js";
import { fillPattern } from "./entries.js";
import { applied, constantOf, constantText, expand, literalOf } from "./expand.js";

const MAX_LENGTH = 1000;

const TEXT_METHODS = `toLowerCase toUpperCase trim trimStart trimEnd slice substring at charAt concat padStart padEnd
  repeat replace replaceAll split match normalize startsWith endsWith includes indexOf lastIndexOf`.split(/\s+/);
const LIST_METHODS = ["at", "slice", "join", "map", "includes"];
const LENGTHENING = ["padStart", "padEnd", "repeat"];

const tooLong = ({ span }: Syntax): never =>
  fail(span, `This makes a name of more than ${MAX_LENGTH.toLocaleString("en")} characters, which is the limit.`);

function methodsOf(receiver: unknown): readonly string[] {
  if (typeof receiver === "string") return TEXT_METHODS;
  if (receiver instanceof RegExp) return ["test"];
  return Array.isArray(receiver) ? LIST_METHODS : [];
}

class Evaluator {
  constructor(private readonly context: Context) {}

  /** JavaScript passes a callback more arguments than it may name. */
  apply(arrow: Arrow, values: readonly unknown[]): unknown {
    const args = values.slice(0, arrow.parameters.length).map((value) => literalOf((value ?? "") as string, arrow));
    return this.value(applied(arrow, args));
  }

  private value(given: Syntax): unknown {
    const value = this.context.nested(given.span, () => this.meaning(expand(this.context, given)));
    return typeof value === "string" && value.length > MAX_LENGTH ? tooLong(given) : value;
  }

  private meaning(syntax: Syntax): unknown {
    switch (syntax.kind) {
      case "template":
        if (syntax.tag) break;
        return syntax.texts.reduce((text, next, i) => text + String(this.value(syntax.holes[i - 1]!)) + next);
      case "regex":
        return this.guarded(syntax, () => new RegExp(syntax.pattern, syntax.flags));
      case "arrow":
        return (...values: unknown[]) => this.apply(syntax, values);
      case "conditional":
        return this.value(this.value(syntax.test) ? syntax.yes : syntax.no);
      case "unary":
        if (syntax.operator === "!") return !this.value(syntax.operand);
        break;
      case "binary":
        return this.binary(syntax);
      case "index":
        return this.sequence(syntax.target)[Number(this.value(syntax.index))];
      case "member":
        if (syntax.name === "length") return this.sequence(syntax.target).length;
        break;
      case "call":
        if (syntax.callee.kind === "member") return this.method(syntax, syntax.callee);
        return fail(syntax.span, "A name is made with text methods and templates.", "Write name.toLowerCase().");
    }
    return constantOf(this.context, syntax, "A part of a name");
  }

  private sequence(syntax: Syntax): string | readonly unknown[] {
    const value = this.value(syntax);
    if (typeof value === "string" || Array.isArray(value)) return value;
    return fail(syntax.span, `\`${excerpt(syntax.span)}\` is ${String(value)} for one of these names.`);
  }

  private binary({ operator, left, right, span }: Binary): unknown {
    const a = this.value(left);
    if (operator === "&&") return a && this.value(right);
    if (operator === "||") return a || this.value(right);
    if (operator === "??") return a ?? this.value(right);
    const b = this.value(right);
    if (operator === "==" || operator === "===") return a === b;
    if (operator === "!=" || operator === "!==") return a !== b;
    if (operator === "-") return Number(a) - Number(b);
    if (operator !== "+") fail(span, `\`${operator}\` cannot be used to make a name.`);
    return typeof a === "number" && typeof b === "number" ? a + b : `${String(a)}${String(b)}`;
  }

  private method(call: Call, { target, name, nameSpan }: Member): unknown {
    const receiver = target.kind === "regex" ? this.value(target) : this.sequence(target);
    const known = methodsOf(receiver);
    if (!known.includes(name)) {
      fail(nameSpan, `\`${name}\` cannot be used to make a name.`, suggest(name, known, "methods"));
    }
    const args = call.args.map((arg) => this.value(arg));
    if (LENGTHENING.includes(name) && Number(args[0]) > MAX_LENGTH) tooLong(call);
    const method = (receiver as Record<string, (...args: unknown[]) => unknown>)[name]!;
    return this.guarded(call, () => method.apply(receiver, args));
  }

  /** Reports what JavaScript itself refuses, such as `replaceAll` with no `g`. */
  private guarded(syntax: Syntax, work: () => unknown): unknown {
    try {
      return work();
    } catch (error) {
      const isRefusal = [TypeError, RangeError, SyntaxError].some((kind) => error instanceof kind);
      if (!isRefusal) throw error;
      return fail(syntax.span, `${(error as Error).message}.`);
    }
  }
}

export function renamerOf(context: Context, given: Syntax): (name: string) => string {
  const syntax = expand(context, given);
  if (syntax.kind !== "arrow") {
    const pattern = constantText(context, syntax, "The pattern");
    return (name) => fillPattern(pattern, { col: name }, given.span);
  }
  return (name) => {
    const result = new Evaluator(context).apply(syntax, [name]);
    if (typeof result === "string" && result) return result;
    return fail(given.span, `This gives \`${name}\` no name, but ${JSON.stringify(String(result))}.`);
  };
}
