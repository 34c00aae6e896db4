import { fail } from "../../diagnostics/diagnostic.js";
import { replaceWith, suggest } from "../../diagnostics/suggest.js";
import type { Expr, Raw } from "../../plan/expr.js";
import { bareAggregateIn } from "../../plan/raw-text.js";
import { BIGINT, BOOLEAN, type ColumnType, INTEGER, REAL, SCALAR_KINDS, TIMESTAMP, TRAITS } from "../../plan/types.js";
import type { Syntax, Template } from "../../read/syntax.js";
import type { Context } from "../context.js";
import { constantInteger, constantText, spliced } from "../expand.js";
import type { Invocation } from "../invocation.js";
import { RowScope, type Scope } from "../scope.js";
import { settle } from "../term.js";

export const SQL_TAGS: readonly string[] = SCALAR_KINDS.map((kind) => TRAITS[kind].builder);

/** In the order of the runtime's `checkKind`. A string is an enum here, as only that binds with no cast. */
const ANY_TYPES: readonly ColumnType[] = [
  { kind: "enum", labels: [] },
  INTEGER,
  REAL,
  BOOLEAN,
  BIGINT,
  TIMESTAMP,
  { kind: "bytes" },
];

function tagType(context: Context, template: Template): ColumnType {
  const tag = template.tag!;
  const member = tag.kind === "call" ? tag.callee : tag;
  if (member.kind !== "member" || member.target.kind !== "name" || member.target.name !== "sql") {
    return fail(
      tag.span,
      "Raw SQL needs a tag that gives its type.",
      "Write sql.integer`...`, sql.text`...` and so on.",
    );
  }
  const { name, nameSpan } = member;
  if (!SQL_TAGS.includes(name)) fail(nameSpan, `There is no tag \`sql.${name}\`.`, suggest(name, SQL_TAGS, "tags"));
  const args = tag.kind === "call" ? spliced(context, tag.args, "literals") : [];
  if (name === "enumOf") {
    if (!args.length) fail(tag.span, "This tag needs its labels.", 'Write sql.enumOf("low", "high")`...`.');
    return { kind: "enum", labels: args.map((arg) => constantText(context, arg, "A label")) };
  }
  if (name === "json" && !args.length) return context.declarations.jsonTagType(template);
  if (name === "decimal" && args.length === 2) {
    const [precision, scale] = args.map((arg) => constantInteger(context, arg, "A count of digits"));
    return { kind: "decimal", precision, scale };
  }
  return args.length
    ? fail(tag.span, `\`sql.${name}\` does not take these arguments.`)
    : ({ kind: name } as ColumnType);
}

/** The SQL between the holes of `syntax`, with its backslashes. `cooked` is what JavaScript makes of it. */
export function sqlTexts(context: Context, syntax: Syntax, cooked: readonly string[]): readonly string[] {
  const { texts, doubtful } = context.declarations.sqlText(syntax) ?? { texts: cooked, doubtful: [] };
  if (texts.join("").includes("\0")) {
    fail(syntax.span, "SQL cannot hold a NUL.", "For a backslash and a zero, write \\\\0.");
  }
  for (const { span, spelling } of doubtful) {
    const message = `JavaScript reads \`${spelling}\` as one character, so the SQL gets no backslash here.`;
    context.warn(
      "sql-escape",
      span,
      message,
      replaceWith(`\\${spelling}`, `For a backslash, write \`\\${spelling}\`.`),
    );
  }
  context.parameters.ingredients.add(texts);
  return texts;
}

/** The expressions in the holes of raw SQL. Nothing there types a `!!` value, so it binds as what it turns out to be. */
export function holesOf(scope: Scope, { holes, texts }: Template, term: Invocation["term"]): Expr[] {
  const { context } = scope;
  let before = "";
  return context.all(holes, (hole, i): Expr => {
    before += texts[i];
    if (/['"]|--|\/\*/.test(before.replace(/'[^']*'|"[^"]*"|--.*\n|\/\*[^]*?\*\//g, ""))) {
      fail(
        hole.span,
        "This hole is within quotes or a comment, where SQL would take it for text.",
        "A hole is a whole value. Join text to it with ||.",
      );
    }
    if (hole.kind !== "value") return settle(term(hole, scope));
    const slot = context.parameters.checked(hole, { kind: "any" });
    const args = ANY_TYPES.map((type): Expr => ({ kind: "parameter", slot, type, nullable: false }));
    return {
      kind: "choice",
      slot: context.parameters.checked(hole, { kind: "anyKind" }),
      args,
      type: REAL,
      nullable: false,
    };
  });
}

export function rawSql({ scope, context, term, span }: Invocation, syntax: Template): Expr {
  const type = tagType(context, syntax);
  const texts = sqlTexts(context, syntax, syntax.texts);
  return scope.raw(span, (holes) => {
    const raw: Raw = { kind: "raw", texts, args: holesOf(holes, { ...syntax, texts }, term), type, nullable: true };
    const aggregate = holes instanceof RowScope ? bareAggregateIn(raw) : undefined;
    if (aggregate) {
      const message = `\`${aggregate}\` has no OVER here, so it makes one row of all rows, or the engine refuses it.`;
      context.warn("sql-aggregate", span, message, `Write ${aggregate}(...) over (), or use summarize.`);
    }
    return raw;
  });
}
