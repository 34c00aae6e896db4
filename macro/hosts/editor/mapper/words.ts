// Completion and hover for the names in a chain.
import type { Span } from "../../../diagnostics/diagnostic.js";
import { quoted } from "../../../emit/javascript.js";
import { spanOf } from "../../../read/project.js";
import { spellColumn } from "../../../resolve/lookup.js";
import { ts } from "../../../typescript.js";
import type { Site, Survey } from "../../../typing/site.js";
import { cellType } from "../../../typing/spell.js";
import { suggestionsFor, suggestionsInGap } from "../completions.js";
import { calleeName, columnAt, isJavaScript, siteAt } from "../cursor.js";
import { hoverAt } from "../hover.js";
import type { Suggestion } from "../suggestions.js";
import { type Appendix, docComment, isName, keyOf } from "./appendix.js";
import { type LiveTable, savedNames } from "./live-tables.js";
import { FEATURES } from "./protocol.js";

type Group = readonly Suggestion[];

/** `head(n?)` as the parameters of a method. */
function parametersOf(usage = ""): string {
  const names = /\((.+)\)/.exec(usage)?.[1]?.split(", ") ?? [];
  const bare = names.map((name) => name.replace(/^\.\.\.|\?$/g, ""));
  const parameters = bare.every((name) => spellColumn(name) === name) ? names : ["...args"];
  return parameters.map((name) => `${name}: unknown${name.startsWith("...") ? "[]" : ""}`).join(", ");
}

function memberOf({ name, kind, column, detail, summary }: Suggestion): string {
  if (column) return `${keyOf(name)}: ${cellType(column, () => "unknown")}`;
  if (kind !== "function" && kind !== "method") return `${keyOf(name)}: unknown`;
  return `${docComment(summary)}${keyOf(name)}(${parametersOf(detail)}): unknown`;
}

function itemsOf(node: ts.Node): ts.NodeArray<ts.Node> | undefined {
  if (ts.isCallExpression(node)) return node.arguments;
  if (ts.isArrayLiteralExpression(node)) return node.elements;
  return ts.isObjectLiteralExpression(node) ? node.properties : undefined;
}

const typesByGroup = new WeakMap<Group, string>();

function typeOf(group: Group): string {
  if (!typesByGroup.has(group)) {
    // A key is all that such a completion can insert, and `col("a b")` is none.
    const plain = group.filter(({ name, text = name }) => text === name && isName(name));
    typesByGroup.set(group, `{ ${plain.map(memberOf).join("; ")} }`);
  }
  return typesByGroup.get(group)!;
}

const union = (names: readonly string[]): string => names.map(quoted).join(" | ") || "never";

/** Writes what one chain's names complete to, and what they show on hover. */
export class Words {
  constructor(
    private readonly appendix: Appendix,
    private readonly survey: Survey,
    private readonly site: Site,
    private readonly tables: readonly LiveTable[],
  ) {}

  write(): void {
    const callee = calleeName(this.site.node);
    if (callee) this.hover(callee);
    const pending: ts.Node[] = [this.site.node];
    for (let node = pending.pop(); node; node = pending.pop()) {
      const position = node.getStart();
      const isOwn = siteAt(this.survey, position) === this.site && !isJavaScript(this.site, position);
      if (isOwn && (ts.isIdentifier(node) || ts.isStringLiteral(node))) this.word(node);
      else this.gap(node);
      ts.forEachChild(node, (child) => void pending.push(child));
    }
  }

  private word(node: ts.Identifier | ts.StringLiteral): void {
    const span = spanOf(node);
    if (ts.isStringLiteral(node)) {
      const groups = suggestionsFor(this.survey, this.site, node).groups;
      if (!groups.flat().length || node.isUnterminated) return;
      const choices = this.appendix.variable(union(groups.flat().map(({ name }) => name)));
      return this.appendix.write(`${choices} = `, { span, features: FEATURES.completion });
    }
    // The parser puts an empty name where one is missing.
    const place = node.text ? span : this.spaceAfter(node.pos);
    this.complete(place, suggestionsFor(this.survey, this.site, node).groups);
    if (node.text) this.hover(node);
  }

  /** The place in `f()`, `f(a, )`, `[]` or `{}` where another item could be typed. */
  private gap(node: ts.Node): void {
    const items = itemsOf(node);
    if (!items || (items.length && !items.hasTrailingComma)) return;
    if (siteAt(this.survey, items.end) !== this.site || isJavaScript(this.site, items.end)) return;
    this.complete(this.spaceAfter(items.end), suggestionsInGap(this.survey, this.site, node, items.end).groups);
  }

  private spaceAfter(start: number): Span {
    const { file } = this.survey;
    return { file, start, end: start + file.text.slice(start).search(/\S|$/) };
  }

  /** TypeScript completes the key of a pattern with the properties of its value, also where no name has begun. */
  private complete(span: Span, groups: readonly Group[]): void {
    const types = groups.filter((group) => group.length).map((group) => `typeof ${this.variableFor(group)}`);
    if (!types.length) return;
    const scope = this.appendix.variable(types.join(" & "));
    const hasBegun = /\S/.test(span.file.text.slice(span.start, span.end));
    this.appendix.write(
      "{ const { ",
      { span, features: FEATURES.completion },
      hasBegun ? ": _" : "",
      ` } = ${scope} }`,
    );
  }

  private variableFor(group: Group): string {
    const names = new Set(group.flatMap(({ column }) => column?.name ?? []));
    let type = typeOf(group);
    for (const table of this.tables) {
      // While a step still has all of a table's columns, an unsaved edit of the table adds to them or takes some away.
      if (!table.saved.columns.every(({ name }) => names.has(name))) continue;
      const [saved, live] = [union(savedNames(table)), `typeof ${table.columns}`];
      type = `Omit<${type}, Exclude<${saved}, keyof ${live}>> & Omit<${live}, ${saved}>`;
    }
    return this.appendix.variable(type);
  }

  private hover(node: ts.MemberName): void {
    const span = spanOf(node);
    const info = hoverAt(this.survey, span.start);
    if (!info) return;
    const [display, documentation] = [info.displayParts, info.documentation].map((parts) => parts?.[0]?.text);
    const column = columnAt(this.site, span.start)?.column;
    // TypeScript's own hover on `chain` has no row type, so that goes with the SQL.
    const isChain = node === calleeName(this.site.node);
    const summary = isChain ? `\`\`\`ts\n${display}\n\`\`\`\n${documentation}` : documentation;
    const member = memberOf({ name: node.text, kind: "method", column, detail: display, summary });
    const holder = this.appendix.variable(`{ ${column ? docComment(documentation) : ""}${member} }`);
    this.appendix.write(`${holder}.`, { span, features: FEATURES.hover });
  }
}
