// Changes a statement's text at known offsets, and keeps its places and marks true.
import type { Statement } from "./statement.js";

/** Puts `text` in place of what lies between the offsets. */
export interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** The edits are in order, and do not overlap. A place or mark that lies within one is dropped. */
export function edited(statement: Statement, edits: readonly Edit[]): Statement {
  let text = "";
  let copied = 0;
  for (const edit of edits) {
    text += statement.text.slice(copied, edit.start) + edit.text;
    copied = edit.end;
  }

  const isKept = (start: number, end: number): boolean => !edits.some((edit) => edit.start <= start && end <= edit.end);
  const growthOf = (some: readonly Edit[]): number =>
    some.reduce((sum, edit) => sum + edit.text.length - (edit.end - edit.start), 0);
  // What is inserted just before or after a stretch stays outside of it.
  const newStart = (start: number): number => start + growthOf(edits.filter((edit) => edit.end <= start));
  const newEnd = (end: number): number => end + growthOf(edits.filter((edit) => edit.start < end));

  return {
    ...statement,
    text: text + statement.text.slice(copied),
    places: statement.places
      ?.filter(([start, end]) => isKept(start, end))
      .map(([start, end, index]) => [newStart(start), newEnd(end), index]),
    marks: statement.marks
      ?.filter(({ start, end }) => isKept(start, end))
      .map((mark) => ({ ...mark, start: newStart(mark.start), end: newEnd(mark.end) })),
  };
}

/** The statement as a part of a longer one. */
export function surrounded(statement: Statement, before: string, after = ""): Statement {
  const { length } = statement.text;
  return edited(statement, [
    { start: 0, end: 0, text: before },
    { start: length, end: length, text: after },
  ]);
}
