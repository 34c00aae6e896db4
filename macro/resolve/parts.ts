// `x.name` and `x[i]`: the parts of objects, lists and json.
import { excerpt, fail } from "../diagnostics/diagnostic.js";
import { suggest } from "../diagnostics/suggest.js";
import { call, columnFor } from "../plan/build.js";
import type { Expr } from "../plan/expr.js";
import { fieldOf, itemAt, lengthOf } from "../plan/nested.js";
import { type ColumnType, fieldNamed, INTEGER, isTextual, type StructType, TEXT } from "../plan/types.js";
import type { Syntax } from "../read/syntax.js";
import type { Context } from "./context.js";
import { constantText } from "./expand.js";
import { expectWhole, wrongType } from "./expect.js";
import { groupOfMatch } from "./functions/splitting.js";
import type { Invocation } from "./invocation.js";
import { literalTerm } from "./literals.js";
import { settle, type Term } from "./term.js";

type Named = Pick<Syntax, "span"> & { readonly name: string };

function fieldIn(context: Context, object: Term, type: StructType, { name, span }: Named): Expr {
  const names = type.fields.map((field) => field.name);
  const field =
    fieldNamed(type, name) ??
    fail(span, `\`${excerpt(object.span)}\` has no field \`${name}\`.`, suggest(name, names, "fields"));
  const value = fieldOf(settle(object), field);
  context.noteReference(span, columnFor(name, value));
  return value;
}

const jsonKey = (json: Expr, key: Expr): Expr => call("jsonKey", [json, key], { kind: "json" }, true);

/** `receiver.name`, if the receiver is an object, a list or json, and has such a part. */
export function namedPart(context: Context, receiver: Term, member: Named): Expr | undefined {
  const { type } = receiver;
  if (type?.kind === "struct") return fieldIn(context, receiver, type, member);
  if (type?.kind === "json") return jsonKey(settle(receiver), literalTerm(member.name, member.span).as(TEXT));
  return type?.kind === "list" && member.name === "length" ? lengthOf(settle(receiver)) : undefined;
}

/** Only the value tells whether `json[!!x]` takes a key or a position. */
function chosenPart(context: Context, json: Expr, step: Syntax): Expr {
  const given = (kind: "stepKey" | "stepPosition", type: ColumnType): Expr => ({
    kind: "parameter",
    slot: context.parameters.checked(step, { kind }),
    type,
    nullable: false,
  });
  return {
    kind: "choice",
    slot: context.parameters.checked(step, { kind: "stepKind" }),
    args: [jsonKey(json, given("stepKey", TEXT)), itemAt(json, given("stepPosition", INTEGER))],
    type: { kind: "json" },
    nullable: true,
  };
}

/** `receiver[index]`. */
export function indexedPart({ context, term, args }: Invocation): Expr {
  const [target, given] = args as [Syntax, Syntax];
  const receiver = term(target);
  const value = settle(receiver);
  const { type } = value;
  if (type.kind === "struct") {
    return fieldIn(context, receiver, type, { name: constantText(context, given, "A field's name"), span: given.span });
  }
  if (type.kind !== "list" && type.kind !== "json") {
    const hint = isTextual(type) ? "For a part of text, write .slice(start, end)." : undefined;
    return wrongType(receiver, "[]", "a list, an object or json", hint);
  }
  if (type.kind === "json" && given.kind === "value") return chosenPart(context, value, given);
  const index = term(given);
  if (type.kind === "json" && index.type && isTextual(index.type)) return jsonKey(value, index.as(TEXT));
  const position = expectWhole(index, "[]");
  return groupOfMatch(value, position) ?? itemAt(value, position);
}
