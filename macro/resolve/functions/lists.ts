// The methods of lists.
import { call, newColumn, test, text } from "../../plan/build.js";
import type { Expr } from "../../plan/expr.js";
import { itemFromEitherEnd } from "../../plan/nested.js";
import { isTextual, listOfType, type ListType, TEXT } from "../../plan/types.js";
import { comparable } from "../compare.js";
import { expectText, expectWhole, wrongType } from "../expect.js";
import { type ChainFunction, fn, type Invocation } from "../invocation.js";
import { byName } from "../signature.js";
import { closed, settle, type Term, typeOf, widen } from "../term.js";
import { hasSpelling } from "./casts.js";
import { methods } from "./text.js";

export function expectList(term: Term, who: string): Expr & { readonly type: ListType } {
  const list = settle(term);
  return list.type.kind === "list" ? (list as Expr & { type: ListType }) : wrongType(term, who, "a list");
}

/** Whether an item of the list equals the value, as `==` has it. */
export function includes(receiver: Term, value: Term, { name, span }: Invocation): Expr {
  // A list that is written out takes its type from the value, as in ["2024-01-31"].includes(day).
  const beside = value.type && receiver.beside?.(listOfType({ type: value.type, nullable: false }));
  const list = receiver.as(beside ?? typeOf(receiver));
  const { item } = list.type as ListType;
  const standIn = closed(newColumn("item", item), { ...receiver.span, label: "an item" });
  const [compared, sought] = comparable([standIn, value], span, name) as [Expr, Expr];
  if (compared.type.kind === "timestamp" && item.type.kind === "date") {
    wrongType(value, name, "a date", "Convert it with asDate.");
  }
  return test("listIncludes", widen(list, listOfType({ ...item, type: compared.type })), sought);
}

const includesText = byName(methods).get("includes")!;

export const listMethods: readonly ChainFunction[] = [
  fn(".includes(value)", "Whether a text holds the text, or a list the value.", (invocation) => {
    const { args, term } = invocation;
    const receiver = term(args[0]!);
    if (receiver.items || receiver.type?.kind === "list") return includes(receiver, term(args[1]!), invocation);
    const terms = (): Term[] => [receiver, term(args[1]!)];
    return includesText.resolve({ ...invocation, terms: terms as Invocation["terms"] });
  }),
  fn(".at(position)", "The item of a list at a position from 0, or from the end if negative.", ({ terms, name }) => {
    const [receiver, position] = terms();
    const list = settle(receiver);
    if (list.type.kind !== "list" && list.type.kind !== "json") {
      wrongType(
        receiver,
        name,
        "a list",
        isTextual(list.type) ? "For a part of text, write x.slice(i, i + 1)." : undefined,
      );
    }
    return itemFromEitherEnd(list, expectWhole(position, name));
  }),
  fn(".join(separator?)", "The items of a list that are not null, as one text.", ({ terms, name }) => {
    const [receiver, separator] = terms();
    const list = expectList(receiver, name);
    if (!hasSpelling(list.type.item.type)) wrongType(receiver, name, "a list of values that have a spelling");
    return call("listJoin", [list, separator ? expectText(separator, name) : text(",")], TEXT);
  }),
];
