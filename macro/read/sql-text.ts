// Reads SQL from a template or a string. JavaScript drops the backslash of `\d`, and SQL needs it.
import type { Span } from "../diagnostics/diagnostic.js";
import { ts } from "../typescript.js";

/** An escape that JavaScript reads as one character, where SQL was likely meant to see the backslash. */
export interface DoubtfulEscape {
  readonly span: Span;
  readonly spelling: string;
}

export interface SqlText {
  /** What stands between the holes. */
  readonly texts: readonly string[];
  readonly doubtful: readonly DoubtfulEscape[];
}

/** `\${` and `$\{` are the ways to write `${` with no hole. */
const ESCAPE =
  /\\(x[\da-fA-F]{2}|u[\da-fA-F]{4}|u\{0*(?:10|[\da-fA-F])?[\da-fA-F]{1,4}\}|0\d|\$\{|\r\n|[^])|\$\\\{|\r\n?/g;
const CONTROLS: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t", b: "\b", f: "\f", v: "\v", 0: "\0" };
const DOUBTFUL = /^\\([bfv]|x..)$/;

function meaningOf(spelling: string, escapesQuotes: boolean): string {
  if (spelling.startsWith("\r")) return "\n";
  if (spelling === "$\\{") return "${";
  const escaped = spelling.slice(1);
  if (/^[\r\n\u2028\u2029]/.test(escaped)) return "";
  if (/^[xu]./.test(escaped)) return String.fromCodePoint(parseInt(escaped.replace(/[xu{}]/g, ""), 16));
  if (["\\", "`", '"', "${"].includes(escaped) || (escaped === "'" && escapesQuotes)) return escaped;
  return CONTROLS[escaped] ?? spelling;
}

function literalsOf(node: ts.Node): ts.Node[] | undefined {
  if (ts.isTaggedTemplateExpression(node)) return literalsOf(node.template);
  if (ts.isTemplateExpression(node)) return [node.head, ...node.templateSpans.map(({ literal }) => literal)];
  return ts.isStringLiteralLike(node) ? [node] : undefined;
}

/** The SQL that `node` spells, if it is a template or a string. */
export function readSqlText(node: ts.Node): SqlText | undefined {
  const file = node.getSourceFile();
  const parts = literalsOf(node)?.map((literal) => {
    const start = literal.getStart(file) + 1;
    const closer = ts.isTemplateHead(literal) || ts.isTemplateMiddle(literal) ? "${" : "`";
    return { start, source: file.text.slice(start, literal.end - closer.length) };
  });
  if (!parts) return undefined;
  // Where every quote has a backslash, it is for JavaScript. Elsewhere it is SQL's, as in `escape '\'`.
  const escapesQuotes = parts.every(({ source }) => !source.replace(ESCAPE, "").includes("'"));
  const doubtful: DoubtfulEscape[] = [];
  const texts = parts.map(({ start, source }) =>
    source.replace(ESCAPE, (spelling: string, _: string, offset: number) => {
      const span = { file, start: start + offset, end: start + offset + spelling.length };
      if (DOUBTFUL.test(spelling)) doubtful.push({ span, spelling });
      return meaningOf(spelling, escapesQuotes);
    }),
  );
  return { texts, doubtful };
}
