// In `(paid) => chain(orders, mutate({ state: paid ? "closed" : "open" }))` the column may be meant. But as nothing else
// uses the parameter, a `!!` was more likely forgotten, or removed by a linter.
import { withRelated } from "../diagnostics/diagnostic.js";
import { replaceWith } from "../diagnostics/suggest.js";
import type { Declarations } from "../read/declarations.js";
import { spanOf } from "../read/project.js";
import { isUnused, shadowedVariable } from "../read/shadowed.js";
import type { Name } from "../read/syntax.js";
import { ts } from "../typescript.js";

/** A name that was found among the columns. */
export interface ColumnMention {
  readonly syntax: Name;
  /** Whether it stands in an expression, and so where a `!!` value could. */
  readonly isValue: boolean;
}

/** Warns once for each variable. `mentions` are those of all the chains of a file. */
export function warnOfUnusedVariables(declarations: Declarations, mentions: readonly ColumnMention[]): void {
  const byVariable = new Map<ts.Node, ColumnMention>();
  for (const mention of mentions) {
    const variable = shadowedVariable(declarations, mention.syntax);
    // The last in an expression is the likeliest, as in `email.toLowerCase() == email`.
    if (variable && (mention.isValue || !byVariable.has(variable))) byVariable.set(variable, mention);
  }
  const columns = new Set(mentions.flatMap(({ syntax }) => (syntax.exact ? [] : [syntax.node])));
  for (const [variable, { syntax, isValue }] of byVariable) {
    const { name, span } = syntax;
    if (!isUnused(name, variable, columns)) continue;
    const root = ts.isBindingElement(variable) ? ts.walkUpBindingElementsAndPatterns(variable) : variable;
    const kind = ts.isParameter(root) ? "parameter" : "variable";
    const declared = spanOf(ts.getNameOfDeclaration(variable as ts.Declaration) ?? variable);
    const hint = `To use the ${kind}, write \`!!${name}\`. If the column is meant, remove or rename the ${kind}.`;
    declarations.project.warn(
      "unused-variable",
      withRelated(span, { span: declared, message: `The ${kind} is declared here.` }),
      `\`${name}\` is the column here, and the ${kind} \`${name}\` is never used.`,
      isValue ? replaceWith(`!!${name}`, hint) : hint,
    );
  }
}
