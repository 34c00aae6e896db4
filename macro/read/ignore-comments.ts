// `// tidychain-ignore NAME` silences a warning in the statement, step or entry that follows the comment. After code,
// it does so for its own line.
import type { SourceText, Span } from "../diagnostics/diagnostic.js";
import type { Warning } from "../diagnostics/warnings.js";
import { ts } from "../typescript.js";

interface Ignored {
  readonly names: readonly string[];
  readonly start: number;
  readonly end: number;
}

const COMMENT = /\/[/*][ \t*]*tidychain-ignore[ \t]+([\w-]+(?:[ \t]*,[ \t]*[\w-]+)*)/g;

const ignoredByFile = new WeakMap<SourceText, readonly Ignored[]>();

/** The outermost node that starts after `offset`, or nothing if `offset` lies within a token, such as a string. */
function nodeAfter(file: ts.SourceFile, offset: number): ts.Node | undefined {
  let node: ts.Node | undefined = file;
  do {
    node = ts.forEachChild(node, (child) => (child.end > offset ? child : undefined));
  } while (node && node.getStart(file) <= offset);
  return node;
}

function ignoredBy(file: ts.SourceFile, comment: RegExpExecArray): Ignored[] {
  const { text } = file;
  const names = comment[1]!.split(/[ \t]*,[ \t]*/);
  const lineStart = text.lastIndexOf("\n", comment.index) + 1;
  const followsCode = text.slice(lineStart, comment.index).trim() !== "";
  const ownLine = { names, start: lineStart, end: comment.index };
  if (followsCode && comment[0].startsWith("//")) return [ownLine];
  const next = nodeAfter(file, comment.index);
  const isOnSameLine = next !== undefined && !text.slice(comment.index, next.getStart(file)).includes("\n");
  if (followsCode && !isOnSameLine) return [ownLine];
  return next ? [{ names, start: next.pos, end: next.end }] : [];
}

function ignoredIn(file: SourceText): readonly Ignored[] {
  let ignored = ignoredByFile.get(file);
  if (!ignored) {
    const comments = "statements" in file ? [...file.text.matchAll(COMMENT)] : [];
    ignored = comments.flatMap((comment) => ignoredBy(file as ts.SourceFile, comment));
    ignoredByFile.set(file, ignored);
  }
  return ignored;
}

/** Whether a comment silences the warning: at its own place, or at one that leads to it, such as a definition's use. */
export function isIgnored({ warning, span }: Warning): boolean {
  const isCovered = (place: Span): boolean =>
    ignoredIn(place.file).some(
      ({ names, start, end }) => names.includes(warning) && start <= place.start && place.start < end,
    );
  return isCovered(span) || (span.related ?? []).some((note) => isCovered(note.span));
}
