import { fail } from "../../diagnostics/diagnostic.js";
import { type Branch, cases, isNotNull, onlyIf, test } from "../../plan/build.js";
import type { Expr } from "../../plan/expr.js";
import { type EnumType, TEXT } from "../../plan/types.js";
import { comparable } from "../compare.js";
import { constantOf, expand, keyText } from "../expand.js";
import { type ChainFunction, fn, type Invocation } from "../invocation.js";
import { keyTerm, literalTerm } from "../literals.js";
import { closed, settle, type Term } from "../term.js";
import { asText } from "./casts.js";
import { anyOf } from "./logic.js";

/** Every value that `expr` can have besides null, if the build can tell. */
function possibleValues(expr: Expr): readonly unknown[] | undefined {
  if (expr.kind === "literal") return expr.value === null ? [] : [expr.value];
  if (expr.type.kind === "enum") return expr.type.labels;
  if (expr.kind !== "call") return undefined;
  if (expr.fn === "toText" && expr.args[0]!.type.kind === "enum") return possibleValues(expr.args[0]!);
  if (expr.fn !== "case") return undefined;
  const results = expr.args.filter((_, i) => i % 2 === 1 || i === expr.args.length - 1).map(possibleValues);
  return results.includes(undefined) ? undefined : results.flat();
}

function factor({ args: [value, levels], term, context, name }: Invocation): Expr {
  const given = constantOf(context, levels!, "The levels");
  const labels = Array.isArray(given)
    ? given.filter((level) => level !== null && typeof level !== "object").map(String)
    : [];
  if (!labels.length || new Set(labels).size !== (given as unknown[]).length) {
    fail(levels!.span, "The levels must be a list of different values.");
  }
  const type: EnumType = { kind: "enum", labels };
  const source = term(value!);
  if (!source.type) return source.as(type);
  const x = asText(source, name);
  const known = test("isIn", x, ...labels.map((label) => literalTerm(label, levels!.span).as(x.type)));
  // Text and an enum are the same in SQL, so only the type changes.
  return { ...(possibleValues(x)?.every((each) => labels.includes(each as string)) ? x : onlyIf(known, x)), type };
}

/** The text that `recode` made of an enum, as an enum again. `replacements` has what each level became, in order. */
function withLevels(recoded: Term, replacements: readonly Term["literal"][]): Term {
  const labels = [...new Set(replacements)].filter((label) => label !== null);
  if (recoded.type?.kind !== "text" || !labels.every((label) => typeof label === "string")) return recoded;
  // Where all results are literals, the term can still take the type of its place.
  const as: Term["as"] = (type, use) =>
    type.kind === "enum" && !recoded.beside ? { ...recoded.as(TEXT), type } : recoded.as(type, use);
  return { ...recoded, type: { kind: "enum", labels }, as };
}

export const factors: readonly ChainFunction[] = [
  fn("factor(x, levels)", "An enum that sorts in the order of the levels. Any other value becomes null.", factor),
  fn(
    "recode(x, replacements, otherwise?)",
    "Replaces values by an object's keys. Others stay, or become otherwise. An enum keeps the order of its levels.",
    (invocation) => {
      const { args, context, term, name } = invocation;
      const x = settle(term(args[0]!));
      const subject = closed(x, args[0]!.span);
      const table = expand(context, args[1]!);
      if (table.kind !== "object" || !table.entries.length) {
        return fail(table.span, "`recode` takes an object of replacements.", 'Write recode(x, { a: "alpha" }).');
      }
      const pairs = context.all(table.entries, ({ key, value }) => {
        const spelled = keyText(context, key ?? fail(value.span, "Nothing can be spread here."));
        return {
          spelled,
          matches: test("equal", ...comparable([subject, keyTerm(spelled, x.type, key!.span)], key!.span, name)),
          value: term(value),
        };
      });
      const otherwise = args[2] && term(args[2]);
      const coversAll = x.type.kind === "enum" && pairs.length === x.type.labels.length;
      const rest = otherwise ?? (coversAll ? undefined : subject);
      const recoded = anyOf([...pairs.map(({ value }) => value), ...(rest ? [rest] : [])], invocation, (values) => {
        const branches = pairs.map(({ matches }, i): Branch => [matches, values[i]!]);
        // As in dplyr, null stays null.
        if (otherwise && x.nullable) return cases([...branches, [isNotNull(x), values.at(-1)!]]);
        return {
          ...cases(branches, values[pairs.length]),
          nullable: x.nullable || values.some(({ nullable }) => nullable),
        };
      });
      if (x.type.kind !== "enum") return recoded;
      const replacements = x.type.labels.map((label) => {
        const replacement = pairs.find(({ spelled }) => spelled === label)?.value ?? otherwise;
        return replacement ? replacement.literal : label;
      });
      // An `otherwise` that no level reaches must still be of the type.
      return withLevels(recoded, otherwise ? [...replacements, otherwise.literal] : replacements);
    },
  ),
];
