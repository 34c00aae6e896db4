// What stands at a position of a file with chains.
import type { Span } from "../../diagnostics/diagnostic.js";
import type { Column } from "../../plan/expr.js";
import { spanOf } from "../../read/project.js";
import { ts } from "../../typescript.js";
import type { Site, Survey } from "../../typing/site.js";

export const holds = ({ start, end }: Span, position: number): boolean => start <= position && position <= end;

export const textSpanOf = ({ start, end }: Span): ts.TextSpan => ({ start, length: end - start });

function isWithinArguments({ node, span }: Site, position: number): boolean {
  const isClosed = span.end > node.arguments.end && span.file.text[span.end - 1] === ")";
  const end = isClosed ? span.end - 1 : span.end + span.file.text.slice(span.end).search(/\S|$/);
  return node.arguments.pos <= position && position <= end;
}

/** The chain or definition between whose brackets the position is. A chain that is part of another is not its own. */
export function siteAt({ sites }: Survey, position: number): Site | undefined {
  const around = sites.filter((site) => isWithinArguments(site, position));
  return around.findLast((site, i) => i === 0 || site.report || isJavaScript(around[i - 1]!, position));
}

/** Whether the position is in a `!!` value or in the name of a table, a chain or a definition. */
export const isJavaScript = ({ mentions }: Site, position: number): boolean =>
  mentions.some(({ kind, syntax }) => kind !== "columns" && holds(spanOf(syntax.node), position));

/** The column that the text at the position names. */
export function columnAt({ report }: Site, position: number): { span: Span; column: Column } | undefined {
  return report?.analysis.references.findLast(({ span }) => holds(span, position) && span.label === undefined);
}

/** The name that a call's callee is, or ends in. */
export function calleeName({ expression }: ts.CallExpression): ts.MemberName | undefined {
  const name = ts.isPropertyAccessExpression(expression) ? expression.name : expression;
  return ts.isMemberName(name) ? name : undefined;
}
