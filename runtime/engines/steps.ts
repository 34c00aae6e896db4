// A script is several statements in one text, with a mark for each.
import type { Mark, Role, Statement } from "../contract/statement.js";

/** A stretch of a statement's text that is sent by itself. */
export interface Step {
  readonly role: Role;
  readonly start: number;
  readonly end: number;
}

/** A statement that is no script is its own only step. */
export function stepsOf({ text, marks = [] }: Statement, writes = false): Step[] {
  const steps = marks.filter((mark) => mark.kind === "step");
  return steps.length ? steps : [{ role: writes ? "write" : "read", start: 0, end: text.length }];
}

/** The stretch whose plan stands for that of the whole. */
export function explainedStep({ text, marks }: Statement): Step {
  const { start = 0, end = text.length } = marks?.find(({ kind }) => kind === "plan") ?? {};
  return { role: "read", start, end };
}

export const marksIn = ({ marks = [] }: Statement, step: Step): Mark[] =>
  marks.filter(({ start, end }) => step.start <= start && end <= step.end);
