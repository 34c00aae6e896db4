// What is settled in the build before any meaning is given: definitions, splices and constants.
import { excerpt, fail, type Span } from "../diagnostics/diagnostic.js";
import { LIMITS } from "../limits.js";
import type { Constant } from "../read/constants.js";
import { applyArrow, usedThrough } from "../read/substitute.js";
import { type Call, columnName, isCallOf, type Name, type Syntax } from "../read/syntax.js";
import type { Context } from "./context.js";

/** The body of the definition that `name` stands for, if it does. */
function definedBy(context: Context, name: Syntax, use: Span): Syntax | undefined {
  if (name.kind !== "name" && name.kind !== "member") return undefined;
  const declared = context.declarations.peek(name);
  if (declared?.kind !== "define") return undefined;
  const path: Syntax[] = [name];
  for (let outer = name.through; outer; outer = outer.through) {
    path.unshift(outer);
    if (context.declarations.defineOf(outer).node !== declared.call.node) continue;
    const cycle = path.map(({ span }) => excerpt(span)).join(" -> ");
    fail(
      name.span,
      `This is a cycle of definitions: ${cycle}.`,
      "A definition cannot use itself, as it is expanded in the build.",
    );
  }
  if (path.length > LIMITS.references) {
    fail(name.span, `Definitions nest more than ${LIMITS.references} deep here, which is the limit.`);
  }
  const [body] = declared.call.args;
  context.parameters.ingredients.add(body);
  return body
    ? usedThrough(body, name, use, () => context.spend("expressions"))
    : fail(declared.call.span, "`define` needs something to name.");
}

/** `syntax`, or what it stands for if it uses a definition. `isColumn` says which bare names are not to be looked up. */
export function expand(context: Context, syntax: Syntax, isColumn: (name: string) => boolean = () => false): Syntax {
  for (let rounds = 0; rounds <= LIMITS.nesting; rounds++) {
    if (syntax.kind === "unsupported") fail(syntax.span, syntax.message, syntax.hint);
    let next: Syntax | undefined;
    if (syntax.kind === "call") next = expandCall(context, syntax);
    else if (!isColumn(rootName(syntax))) next = definedBy(context, syntax, syntax.span);
    if (!next) return syntax;
    syntax = next;
  }
  return fail(syntax.span, `This expands more than ${LIMITS.nesting} times over, which is the limit.`);
}

const rootName = (syntax: Syntax): string =>
  syntax.kind === "member" ? rootName(syntax.target) : syntax.kind === "name" ? syntax.name : "";

function expandCall(context: Context, call: Call): Syntax | undefined {
  const callee = call.callee.kind === "arrow" ? call.callee : definedBy(context, call.callee, call.span);
  if (!callee) return undefined;
  if (callee.kind === "arrow") {
    return applyArrow(callee, spliced(context, call.args), call.span, () => context.spend("expressions"));
  }
  if (callee.kind === "name") return { ...call, callee };
  return call.args.length && callee.kind !== "unsupported"
    ? fail(call.span, `\`${excerpt(call.callee.span)}\` takes no arguments.`)
    : callee;
}

/** A call of `fn`, which is the name of a function, a definition or an arrow. */
export const applied = (fn: Syntax, args: readonly Syntax[]): Call => ({
  kind: "call",
  callee: fn,
  args,
  node: fn.node,
  span: fn.span,
});

export function constantOf(context: Context, syntax: Syntax, what: string): Constant {
  const value = tryConstant(context, syntax);
  if (value !== undefined) return value;
  if (syntax.kind === "name" && context.declarations.isVariable(syntax)) {
    fail(
      syntax.span,
      `${what} must be a constant, and a bare name is a column.`,
      `To use the const, write \`!!${syntax.name}\`.`,
    );
  }
  const hint =
    "Write it out, or put !! before a const that can be read without running code. To choose at run time, see oneOf.";
  return fail(syntax.span, `${what} must be known in the build.`, hint);
}

export function tryConstant(context: Context, syntax: Syntax): Constant | undefined {
  if (syntax.kind === "literal") return syntax.value;
  if (syntax.kind === "value") {
    const constant = context.declarations.constant(syntax);
    if (constant !== undefined) context.parameters.ingredients.add(constant);
    return constant;
  }
  if (syntax.kind === "name") return syntax.exact ? syntax.name : syntax.name === "Infinity" ? Infinity : undefined;
  if (syntax.kind === "unary" && syntax.operator === "-") {
    const operand = tryConstant(context, syntax.operand);
    return typeof operand === "number" ? -operand : undefined;
  }
  if (syntax.kind === "array") {
    const items = spliced(context, syntax.items, "literals").map((item) => tryConstant(context, item));
    return items.includes(undefined) ? undefined : (items as Constant[]);
  }
  if (syntax.kind !== "template" || syntax.tag) return undefined;
  const holes = syntax.holes.map((hole) => tryConstant(context, hole));
  return holes.includes(undefined)
    ? undefined
    : syntax.texts.reduce((text, next, i) => text + String(holes[i - 1]) + next);
}

export function constantText(context: Context, syntax: Syntax, what: string): string {
  const value = constantOf(context, syntax, what);
  return typeof value === "string" ? value : fail(syntax.span, `${what} must be text.`);
}

export function constantInteger(context: Context, syntax: Syntax, what: string): number {
  const value = constantOf(context, syntax, what);
  return Number.isSafeInteger(value) ? (value as number) : fail(syntax.span, `${what} must be a whole number.`);
}

export function constantFlag(context: Context, syntax: Syntax | undefined, option: string): boolean | undefined {
  if (!syntax) return undefined;
  const value = constantOf(context, syntax, `\`${option}\``);
  return typeof value === "boolean" ? value : fail(syntax.span, `\`${option}\` must be true or false.`);
}

export const literalOf = (value: Constant, { span, node }: Syntax): Syntax =>
  typeof value === "object" && value !== null
    ? { kind: "array", items: value.map((item) => literalOf(item, { span, node } as Syntax)), span, node }
    : { kind: "literal", value, span, node };

/** The items with every spread laid out. Text from `...!!names` becomes columns, or stays literals. */
export function spliced(
  context: Context,
  items: readonly Syntax[],
  texts: "columns" | "literals" = "columns",
): readonly Syntax[] {
  if (!items.some(({ kind }) => kind === "spread")) return items;
  return items.flatMap((item) => {
    if (item.kind !== "spread") return [item];
    const operand = expand(context, item.operand);
    if (operand.kind === "array") return context.nested(item.span, () => spliced(context, operand.items, texts));
    if (isCallOf(operand, "across")) return [operand];
    const values = constantOf(context, operand, "A list that is spread");
    if (!Array.isArray(values)) fail(operand.span, "Only a list can be spread here.");
    return (values as Constant[]).map((value) =>
      typeof value === "string" && texts === "columns" ? columnName(value, operand) : literalOf(value, operand),
    );
  });
}

/** The column that `syntax` names, bare or with `col`, if it names one. */
export function asName(context: Context, syntax: Syntax): Name | undefined {
  if (syntax.kind === "name") return syntax;
  if (!isCallOf(syntax, "col")) return undefined;
  const [name, extra] = syntax.args;
  if (!name || extra) fail(syntax.span, "`col` takes one name.", 'Write col("Total sales").');
  return columnName(constantText(context, name, "A column's name"), syntax);
}

/** The name that an object's key spells. In a computed key, a column that is passed to a definition spells its name. */
export function keyText(context: Context, key: Syntax): string {
  if (key.kind === "template" && !key.tag) {
    return key.texts.reduce((text, next, i) => text + keyText(context, key.holes[i - 1]!) + next);
  }
  const passed = key.passed ? asName(context, key) : undefined;
  const value = passed?.name ?? constantOf(context, key, "A column's name");
  return typeof value === "string" || typeof value === "number"
    ? String(value)
    : fail(key.span, "A column's name must be text.");
}
