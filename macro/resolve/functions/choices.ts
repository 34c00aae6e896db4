import { fail } from "../../diagnostics/diagnostic.js";
import { anyNullable } from "../../plan/build.js";
import type { Syntax } from "../../read/syntax.js";
import type { Context } from "../context.js";
import { asName, expand, keyText, spliced } from "../expand.js";
import { type ChainFunction, fn } from "../invocation.js";
import { combine, mismatchIn, sharedType } from "../term.js";

/** The choices of a `oneOf`, and the slot that holds the position of the chosen one. */
export function alternativesOf(
  context: Context,
  key: Syntax,
  given: Syntax,
): { slot: number; keys: string[]; options: Syntax[] } {
  if (key.kind !== "value") {
    fail(
      key.span,
      "`oneOf` chooses by a value from JavaScript.",
      `Write oneOf(!!${key.kind === "name" ? key.name : "key"}, [a, b]).`,
    );
  }
  const choices = expand(context, given);
  const unnamed = (item: Syntax): never =>
    fail(item.span, "This choice needs a key.", "Write oneOf(!!key, { name: expression }).");
  let named: (readonly [string, Syntax])[];
  if (choices.kind === "array") {
    named = spliced(context, choices.items).map((item) => [(asName(context, item) ?? unnamed(item)).name, item]);
  } else if (choices.kind === "object") {
    named = choices.entries.map((each) => [each.key ? keyText(context, each.key) : unnamed(each.value), each.value]);
  } else {
    return fail(
      choices.span,
      "`oneOf` takes a list of columns, or an object of expressions.",
      "For a const list of names, write [...!!names].",
    );
  }
  const keys = named.map(([name]) => name);
  if (!keys.length || new Set(keys).size < keys.length) {
    fail(choices.span, "`oneOf` needs at least one choice, and a different key for each.");
  }
  return {
    slot: context.parameters.checked(key, { kind: "key", keys }),
    keys,
    options: named.map(([, option]) => option),
  };
}

export const ONE_OF: ChainFunction = fn(
  "oneOf(key, choices)",
  "The column or expression that a run-time key names.",
  (call) => {
    const { slot, options } = alternativesOf(call.context, call.args[0]!, call.args[1]!);
    return combine(
      call.context.all(options, (option) => call.term(option)),
      {
        span: call.span,
        mismatch: mismatchIn(
          call.span,
          (a, b) => `The choices of \`oneOf\` must have one type outside a sort key, and these are ${a} and ${b}.`,
        ),
        build: (args) => ({ kind: "choice", slot, args, type: sharedType(args), nullable: anyNullable(args) }),
      },
    );
  },
);

export const choices: readonly ChainFunction[] = [ONE_OF];
