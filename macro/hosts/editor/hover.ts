// Hovers and signature help within chains.
import { readableSql } from "../../compile.js";
import { describeType, type Typed } from "../../plan/types.js";
import { spanOf } from "../../read/project.js";
import { nodeAt } from "../../read/nodes.js";
import { ts } from "../../typescript.js";
import type { Site, Survey } from "../../typing/site.js";
import { cellType } from "../../typing/spell.js";
import { calleeName, columnAt, holds, isJavaScript, siteAt, textSpanOf } from "./cursor.js";
import { macrosOf, wordOf } from "./vocabulary.js";

export const textParts = (text: string | undefined): ts.SymbolDisplayPart[] => (text ? [{ kind: "text", text }] : []);

/** With a json column's type as its declaration spells it. */
export const columnType = (column: Typed): string => cellType(column, (type) => type.argument?.text ?? "unknown");

function quickInfo(textSpan: ts.TextSpan, kind: string, display: string, documentation: string): ts.QuickInfo {
  const parts = { displayParts: textParts(display), documentation: textParts(documentation) };
  return { kind: kind as ts.ScriptElementKind, kindModifiers: "", textSpan, ...parts };
}

function sqlBlocks({ report }: Site): string[] {
  return (report && !report.failed ? readableSql(report) : []).map(({ dialect, sql }) => {
    const fence = "`".repeat(Math.max(2, ...(sql.match(/`+/g) ?? []).map(({ length }) => length)) + 1);
    return `${fence}sql\n-- ${dialect}\n${sql}\n${fence}`;
  });
}

/** Nothing where TypeScript's own hover is the right one. */
export function hoverAt(view: Survey, position: number): ts.QuickInfo | undefined {
  const chain = view.sites.find(({ node }) => holds(spanOf(calleeName(node) ?? node.expression), position));
  const blocks = chain ? sqlBlocks(chain) : [];
  if (chain && blocks.length) {
    const members = chain.report!.frame.columns.map((column) => `    ${column.name}: ${columnType(column)};\n`);
    const kind = chain.report!.frame.page ? "PagedQuery" : "Query";
    const result = chain.isPlot ? "Figure" : `${kind}<{${members.length ? "\n" : ""}${members.join("")}}>`;
    return quickInfo(textSpanOf(spanOf(chain.node.expression)), "function", `chain(...): ${result}`, blocks.join("\n"));
  }
  const site = siteAt(view, position);
  if (!site || isJavaScript(site, position)) return undefined;
  const reference = columnAt(site, position);
  if (reference) {
    const { span, column } = reference;
    const declared = `${describeType(column.type)}${column.nullable ? ", nullable" : ""}`;
    return quickInfo(textSpanOf(span), "property", `(column) ${column.name}: ${columnType(column)}`, declared);
  }
  const node = nodeAt(view.file, position);
  const call = ts.findAncestor(node, ts.isCallExpression);
  const word = call && calleeName(call) === node ? wordOf(call, macrosOf(view)) : undefined;
  const options = word?.options?.length ? `\n\nOptions: ${word.options.map((name) => `\`${name}\``).join(", ")}` : "";
  return word && quickInfo(textSpanOf(spanOf(node)), "function", word.usage, word.summary + options);
}

/** The help for the innermost call around the position, or "javascript" if that is no call of the chain language. */
export function signatureAt(view: Survey, position: number): ts.SignatureHelpItems | "javascript" | undefined {
  const site = siteAt(view, position);
  if (!site) return "javascript";
  const isAround = (node: ts.Node): node is ts.CallExpression =>
    ts.isCallExpression(node) &&
    node.arguments.pos <= position &&
    (position < node.end || node.arguments.end === node.end);
  const call = ts.findAncestor(nodeAt(view.file, position), isAround);
  if (!call) return undefined;
  if (call !== site.node && isJavaScript(site, call.getStart()) && isJavaScript(site, position)) return "javascript";
  const word = wordOf(call, macrosOf(view));
  if (!word) return undefined;
  const [, opening, list] = /^(.*?\()(.*)\)/.exec(word.usage)!;
  const names = list!.split(", ").filter(Boolean);
  const item: ts.SignatureHelpItem = {
    isVariadic: names.some((name) => name.startsWith("...")),
    prefixDisplayParts: textParts(opening),
    separatorDisplayParts: textParts(", "),
    suffixDisplayParts: textParts(")"),
    parameters: names.map((name) => ({
      name,
      documentation: [],
      displayParts: textParts(name),
      isOptional: name.endsWith("?"),
    })),
    documentation: textParts(word.summary),
    tags: [],
  };
  const { pos, end, length } = call.arguments;
  const argumentIndex = call.arguments.filter((argument) =>
    view.file.text.slice(argument.end, position).includes(","),
  ).length;
  return {
    items: [item],
    applicableSpan: { start: pos, length: end - pos },
    selectedItemIndex: 0,
    argumentIndex,
    argumentCount: length,
  };
}
