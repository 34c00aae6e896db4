import type { SourceText } from "./diagnostic.js";

export interface Position {
  readonly line: number;
  readonly column: number;
}

const lineStartsByFile = new WeakMap<SourceText, number[]>();

function lineStarts(file: SourceText): number[] {
  let starts = lineStartsByFile.get(file);
  if (!starts) {
    // Editors do not count a byte-order mark as a column.
    starts = [file.text.startsWith("\uFEFF") ? 1 : 0];
    for (const match of file.text.matchAll(/\r\n|[\n\r\u2028\u2029]/g)) starts.push(match.index + match[0].length);
    lineStartsByFile.set(file, starts);
  }
  return starts;
}

/** Line and column, both from 1. */
export function positionOf(file: SourceText, offset: number): Position {
  const starts = lineStarts(file);
  let [low, high] = [0, starts.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (starts[middle]! <= offset) low = middle;
    else high = middle - 1;
  }
  return { line: low + 1, column: Math.max(offset - starts[low]!, 0) + 1 };
}
