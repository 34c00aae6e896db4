// Finds a column by name, or explains why there is none.
import { type Advice, fail, failSilently } from "../diagnostics/diagnostic.js";
import { listOf, replaceWith, simplified, suggest } from "../diagnostics/suggest.js";
import type { Column } from "../plan/expr.js";
import type { Name } from "../read/syntax.js";
import type { Context } from "./context.js";
import { FOREIGN_VALUES } from "./foreign-names.js";
import { except, findColumn, type Frame, namesOf } from "./frame.js";
import { foreignAdvice } from "./hints.js";

const RESERVED = new Set(
  `await break case catch class const continue debugger default delete do else enum export extends false finally for
  function if implements import in instanceof interface let new null package private protected public return static
  super switch this throw true try typeof var void while with yield`.split(/\s+/),
);

/** How a chain names the column. */
export const spellColumn = (name: string): string =>
  /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(name) && !RESERVED.has(name) ? name : `col(${JSON.stringify(name)})`;

/** What became of a column that an earlier step had. */
function fate(frame: Frame, name: string): ({ cause: string } & Advice) | undefined {
  for (let after: Frame | undefined = frame; after; after = after.previous?.frame) {
    if (after.omitted?.includes(name)) {
      return {
        cause: "its Drizzle type is one that tidychain cannot read",
        hint: "Convert it in a sqlTable(...), and join that.",
      };
    }
    if (!after.previous) break;
    const { frame: before, verb } = after.previous;
    const column = findColumn(before.columns, name);
    if (!column) continue;
    const added = except(after.columns, before.columns);
    const suffixed = /Join$|^bindCols$/.test(verb) ? namesOf(added).filter((each) => each.startsWith(name)) : [];
    if (suffixed.length) {
      const fixes = suffixed.flatMap((each) => replaceWith(spellColumn(each), "").fixes!);
      return { cause: `both sides of \`${verb}\` had one`, hint: `It gave them the names ${listOf(suffixed)}.`, fixes };
    }
    const renamed = after.columns.find(({ id }) => id === column.id);
    if (!renamed) {
      return { cause: `\`${verb}\` dropped it`, hint: `Keep it in that \`${verb}\`, or move this step before it.` };
    }
    const spelled = spellColumn(frame.columns.find(({ id }) => id === column.id)?.name ?? renamed.name);
    return { cause: `\`${verb}\` renamed it to \`${renamed.name}\``, ...replaceWith(spelled, `Use \`${spelled}\`.`) };
  }
  return undefined;
}

export function unknownColumn(
  context: Context,
  frame: Frame,
  columns: readonly Column[],
  syntax: Name,
  owner = "",
): never {
  if (frame.uncertain) failSilently();
  const { name, span } = syntax;
  const unknown = `There is no column \`${name}\`${owner && ` in \`${owner}\``}`;
  const lost = fate(frame, name);
  const similar = suggest(name, namesOf(columns), "columns", spellColumn);
  if (lost) fail(span, `${unknown} here: ${lost.cause}.`, lost);
  if (name === "undefined" && !syntax.exact) {
    fail(span, "A chain has no `undefined`.", replaceWith("null", "A missing value is null."));
  }
  if (syntax.exact) fail(span, `${unknown}.`, similar);
  if (!context.declarations.isVariable(syntax)) {
    const isColumn = columns.some((column) => simplified(column.name) === simplified(name));
    fail(span, `${unknown}.`, isColumn ? similar : (foreignAdvice(name, FOREIGN_VALUES) ?? similar));
  }
  const advice = replaceWith(`!!${name}`, `A bare name is always a column. To use the variable, write \`!!${name}\`.`);
  const hint = similar.fixes ? `${advice.hint} ${similar.hint}` : advice.hint;
  return fail(span, `${unknown}.`, { hint, fixes: [...advice.fixes!, ...(similar.fixes ?? [])] });
}

export function lookUp(context: Context, frame: Frame, syntax: Name, columns = frame.columns, owner = ""): Column {
  const column =
    (!frame.uncertain && findColumn(columns, syntax.name)) || unknownColumn(context, frame, columns, syntax, owner);
  context.noteReference(syntax.span, column);
  context.mentions.push({ syntax, isValue: false });
  return column;
}

/** As `lookUp`, for a use that needs the column's type. */
export function lookUpValue(context: Context, frame: Frame, syntax: Name, columns = frame.columns, owner = ""): Column {
  const column = lookUp(context, frame, syntax, columns, owner);
  context.mentions.push({ syntax, isValue: true });
  return context.poisoned.has(column.id) ? failSilently() : column;
}
