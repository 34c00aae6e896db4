// One call of a plot's part, with its mappings and its settings set apart.
import type { Json, SlotHole } from "../../runtime/contract/figure.js";
import { type Conversion, convert, type Rule, RULES } from "../../runtime/contract/plot-settings.js";
import { excerpt, fail, type Span } from "../diagnostics/diagnostic.js";
import { suggest } from "../diagnostics/suggest.js";
import { REAL, TEXT } from "../plan/types.js";
import { type Call, calledName, type Entry, isCallOf, type Syntax } from "../read/syntax.js";
import type { Context } from "../resolve/context.js";
import { constantOf, constantText, expand, keyText, literalOf, spliced, tryConstant } from "../resolve/expand.js";
import { findColumn, type Frame } from "../resolve/frame.js";
import type { PartSignature, PartUse } from "./part.js";

/** Syntax, and the call that it stands in. */
export interface Given {
  readonly syntax: Syntax;
  readonly owner: PartArguments;
}

/** What a `!!` value of a setting must be, for `draw` to check. */
export interface SlotRule {
  readonly slot: number;
  readonly rule: Rule;
  readonly span: Span;
}

/** ggplot2's `binwidth` and `colour` are `binWidth` and `color`. */
export const spelledAlike = (a: string, b: string): boolean => {
  const plain = (name: string): string => name.toLowerCase().replace("colour", "color");
  return plain(a) === plain(b);
};

export const isNullLiteral = (syntax: Syntax): boolean => syntax.kind === "literal" && syntax.value === null;

export class PartArguments {
  readonly name: string;
  readonly span: Span;
  readonly part: PartSignature;
  /** False if a key was refused, which may have been meant for a required aesthetic. */
  readonly isWhole: boolean;
  readonly positional: Syntax[] = [];
  readonly mapping = new Map<string, Given>();
  /** Without their `$`. */
  readonly settings = new Map<string, Syntax>();

  constructor(
    readonly context: Context,
    readonly use: PartUse,
    private readonly data: Frame,
    private readonly rules: SlotRule[],
  ) {
    this.name = calledName(use.call)!;
    this.span = use.call.span;
    this.part = use.part;
    const { failures } = context;
    for (const arg of spliced(context, use.call.args)) this.take(arg);
    this.isWhole = context.failures === failures;
  }

  /** The arguments of a call that stands within this one. */
  inner(call: Call, part: PartSignature): PartArguments {
    return new PartArguments(this.context, { ...this.use, call, part }, this.data, this.rules);
  }

  private take(given: Syntax, isSpread = false): void {
    const { context } = this;
    const syntax = expand(context, given, (name) => !isSpread && findColumn(this.data.columns, name) !== undefined);
    if (isCallOf(syntax, "aes")) for (const arg of spliced(context, syntax.args)) this.take(arg, true);
    else if (syntax.kind === "object") for (const entry of syntax.entries) context.attempt(() => this.takeEntry(entry));
    else if (isSpread) {
      fail(given.span, "A mapping is needed here.", "Write aes({ x: column }), or name one with define.");
    } else this.positional.push(syntax);
  }

  private takeEntry({ key, value, computed }: Entry): void {
    if (!key) return this.context.nested(value.span, () => this.take(value, true));
    const { options, aesthetics = [], keysAreSettings } = this.part;
    const text = keyText(this.context, key);
    const option = options.find((each) => spelledAlike(each, text) || spelledAlike(each, `$${text}`));
    const aesthetic = aesthetics.find((each) => spelledAlike(each, text));
    if (aesthetic) this.mapping.set(aesthetic, { syntax: value, owner: this });
    else if (option && (text.startsWith("$") || keysAreSettings)) this.settings.set(option.slice(1), value);
    else if (option) {
      const fixes = computed ? [] : [{ title: `Change to ${option}`, replacement: option }];
      fail(key.span, `\`${text}\` is a setting of \`${this.name}\`, and not an aesthetic.`, {
        hint: `Write \`${option}\`.`,
        fixes,
      });
    } else if (text.startsWith("$") || !aesthetics.length) {
      const advice = options.length ? suggest(text, options, "settings") : "It takes none.";
      fail(key.span, `\`${this.name}\` has no setting \`${text}\`.`, advice);
    } else fail(key.span, `\`${this.name}\` has no aesthetic \`${text}\`.`, suggest(text, aesthetics, "aesthetics"));
  }

  /** Runs `work` so that the `!!` values that it meets belong to this call's chain, which may be a source of another. */
  own<T>(work: () => T): T {
    const { context } = this;
    const { parameters, under } = this.use;
    const [outer, outerUnder, count] = [context.parameters, parameters.under, parameters.slots.length];
    [context.parameters, parameters.under] = [parameters, under];
    try {
      const result = work();
      if (parameters !== outer && parameters.slots.length > count) {
        const hint = "Give the value a type with a cast, or move this part to the chain that adds to the plot.";
        fail(this.span, "The parts that another chain adds to this plot change the type of a `!!` value here.", hint);
      }
      return result;
    } finally {
      [context.parameters, parameters.under] = [outer, outerUnder];
    }
  }

  given(name: string): Given | undefined {
    const syntax = this.settings.get(name);
    return syntax && { syntax, owner: this };
  }

  /** A constant, or the place for a `!!` value. */
  value(given: Syntax, what: string, rule: Rule, as?: Conversion): Json {
    const syntax = expand(this.context, given);
    const { holds, isText, what: wanted } = RULES[rule];
    if (syntax.kind === "value") {
      const check = { kind: "value", type: isText ? TEXT : REAL } as const;
      const slot = this.own(() => this.context.parameters.checked(syntax, check));
      if (rule !== "text") this.rules.push({ slot, rule, span: syntax.span });
      return { $slot: slot, as } satisfies SlotHole;
    }
    const aesthetic = what.slice(2, -1);
    if (
      syntax.kind === "name" &&
      findColumn(this.data.columns, syntax.name) &&
      this.part.aesthetics?.includes(aesthetic)
    ) {
      const hint = `To map the column, leave out the $: \`${aesthetic}: ${syntax.name}\`.`;
      fail(syntax.span, `${what} is a setting, which is the same for all rows.`, hint);
    }
    const value =
      syntax.kind === "template" && syntax.holes.length
        ? constantOf(this.context, syntax, what)
        : tryConstant(this.context, syntax);
    if (value === undefined) {
      const text = syntax.kind === "name" || syntax.kind === "member" ? excerpt(syntax.span) : "(...)";
      fail(
        syntax.span,
        `${what} takes a constant, or a value from JavaScript.`,
        `For the latter, write \`!!${text}\`.`,
      );
    }
    if (!holds(value)) fail(syntax.span, `${what} must be ${wanted}.`);
    return as ? convert(as, value) : (value as string | number);
  }

  setting(name: string, rule: Rule, as?: Conversion): Json | undefined {
    const syntax = this.settings.get(name);
    return syntax && this.value(syntax, `\`$${name}\``, rule, as);
  }

  /** A setting that is a list of two. `form` shows what they are. */
  pair(name: string, rule: Rule, form: string): Json[] | undefined {
    const given = this.settings.get(name);
    if (!given) return undefined;
    let syntax = expand(this.context, given);
    const known = syntax.kind === "value" ? this.context.declarations.constant(syntax) : undefined;
    if (known !== undefined) syntax = literalOf(constantOf(this.context, syntax, `\`$${name}\``), syntax);
    const items = syntax.kind === "array" ? spliced(this.context, syntax.items, "literals") : [];
    if (items.length !== 2) {
      fail(given.span, `\`$${name}\` takes a list of two numbers.`, `Write ${form}. Each is a constant or a !! value.`);
    }
    return items.map((item) => this.value(item, `Each of \`$${name}\``, rule));
  }

  flag(name: string): boolean | undefined {
    const syntax = this.settings.get(name);
    const value = syntax && constantOf(this.context, syntax, `\`$${name}\``);
    return value === undefined || typeof value === "boolean"
      ? value
      : fail(syntax!.span, `\`$${name}\` must be true or false.`);
  }

  choice<Value extends string>(name: string, values: readonly Value[]): Value | undefined {
    const syntax = this.settings.get(name);
    const value = syntax && (constantText(this.context, syntax, `\`$${name}\``) as Value);
    if (value === undefined || values.includes(value)) return value;
    return fail(
      syntax!.span,
      `\`$${name}\` of \`${this.name}\` cannot be "${value}".`,
      suggest(value, values, "choices", JSON.stringify),
    );
  }
}
