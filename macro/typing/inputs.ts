// The type that each piece of JavaScript in a chain must have.
import { contains } from "../diagnostics/diagnostic.js";
import { outermost } from "../emit/inputs.js";
import type { Input, Slot } from "../resolve/parameters.js";
import { checkedType, type Vocabulary } from "./spell.js";

/** Whether the slot is under a `when` of a definition, which the checker cannot narrow it by. */
function escapesNarrowing(slot: Slot, input: Input, slots: readonly Slot[]): boolean {
  for (let under = slot.under; under !== undefined; under = slots[under]!.under) {
    const when = slots[under]!;
    if (when.kind === "condition" && !(when.step && contains(when.step, outermost(input).syntax.span))) return true;
  }
  return false;
}

/** Gives the type of each input. That of a definition says what its captures must return. */
export function inputTypes(slots: readonly Slot[], vocabulary: Vocabulary): (input: Input) => string {
  const demands = new Map<Input, Set<string>>();
  const captures = new Map<Input, Set<Input>>();
  for (const slot of slots) {
    if (slot.kind === "wholeness") continue;
    const { input } = slot;
    for (let inner = input; inner.captured; inner = inner.captured.by) {
      captures.set(inner.captured.by, (captures.get(inner.captured.by) ?? new Set()).add(inner));
    }
    // The type of an update's changes is that of the whole object.
    if (slot.kind === "condition" || (slot.kind === "checked" && "column" in slot.check)) continue;
    const type = slot.kind === "checked" ? checkedType(slot.check, vocabulary) : `${vocabulary.runtime}.Query`;
    const absent = slot.kind === "checked" && escapesNarrowing(slot, input, slots) ? " | null | undefined" : "";
    demands.set(input, (demands.get(input) ?? new Set()).add(type + absent));
  }
  return function typeOf(input: Input): string {
    const members = [...(captures.get(input) ?? [])].map((each) => `${each.captured!.index}: () => ${typeOf(each)}`);
    if (members.length) return `{ ${members.join("; ")} }`;
    const types = [...(demands.get(input) ?? ["unknown"])];
    return types.length === 1 ? types[0]! : types.map((type) => `(${type})`).join(" & ");
  };
}
