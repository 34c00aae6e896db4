import { fail, type Span } from "../../diagnostics/diagnostic.js";
import { listOf } from "../../diagnostics/suggest.js";
import { comparedWith, isGiven } from "../../plan/as-read.js";
import { integer, literal, newColumn } from "../../plan/build.js";
import { type Column, type Expr, isUncollated } from "../../plan/expr.js";
import { bitsOf } from "../../plan/magnitude.js";
import { type Combine, Extender } from "../../plan/relation.js";
import { describeType, isWhole } from "../../plan/types.js";
import { except, findColumn, type Frame, namesOf, sharing } from "../frame.js";
import { RowScope } from "../scope.js";
import type { Step, Verb } from "../step.js";
import { closed, unify, widen } from "../term.js";
import { unreadableInAll, warnOfUnreadable } from "../unreadable.js";
import { otherFrame } from "./join-keys.js";
import { requireKeys } from "./window-options.js";

function holdsNull(operator: Combine["operator"], values: readonly Expr[]): boolean {
  if (operator === "except") return values[0]!.nullable;
  return operator === "intersect" ? values.every(({ nullable }) => nullable) : values.some(({ nullable }) => nullable);
}

/** Columns match by name, and one that a frame lacks is null there. */
export function combined(operator: Combine["operator"], frames: readonly Frame[], span: Span): Frame {
  const names = [...new Set(frames.flatMap(({ columns }) => namesOf(columns)))];
  const arms = frames.map(({ relation }) => ({ extender: new Extender(relation), columns: [] as Column[] }));
  const columns = names.map((name) => {
    const given = frames.map((frame) => findColumn(frame.columns, name));
    const type = unify(
      given.flatMap((column) => (column ? [closed(column, span)] : [])),
      (a, b) =>
        fail(
          span,
          `\`${name}\` is ${describeType(a)} on one side and ${describeType(b)} on the other.`,
          "Convert one with mutate.",
        ),
    )!;
    const widened = given.map((column) => (column ? widen(column, type) : literal(null, type)));
    const values = operator === "unionAll" ? widened : widened.map((x, i) => comparedWith(x, widened.toSpliced(i, 1)));
    arms.forEach(({ extender, columns: own }, i) =>
      own.push(values[i]!.kind === "column" ? values[i]! : extender.add(name, values[i]!)),
    );
    return newColumn(
      name,
      { type, nullable: holdsNull(operator, values) },
      {
        bits: isWhole(type) ? Math.min(Math.max(...values.map(bitsOf)), 63) : undefined,
        stored: given.every((column) => column?.stored ?? true),
        given: values.every(isGiven),
        uncollated: values.every(isUncollated),
        declaredAt: given.find(Boolean)!.declaredAt,
      },
    );
  });
  const relation: Combine = {
    kind: "combine",
    operator,
    columns,
    arms: arms.map(({ extender, columns: own }) => ({ relation: extender.relation, columns: own })),
  };
  return { relation, columns, groups: frames[0]!.groups, order: [], omitted: unreadableInAll(frames) };
}

function inJustOne(frames: readonly Frame[], span: Span): Frame {
  const [left, right] = frames.map(sharing) as [() => Frame, () => Frame];
  const halves = [combined("except", [left(), right()], span), combined("except", [right(), left()], span)];
  return combined("unionAll", halves, span);
}

const setOperation = (name: string, operator: Combine["operator"] | "symdiff", summary: string): Verb => ({
  usage: `${name}(other)`,
  summary,
  apply(step) {
    const { frame, span } = step;
    const other = otherFrame(step, step.args[0]!);
    const [onlyHere, onlyThere] = [except(frame.columns, other.columns), except(other.columns, frame.columns)].map(
      namesOf,
    ) as [string[], string[]];
    if (onlyHere.length || onlyThere.length) {
      const differences = [
        onlyHere.length && `only this side has ${listOf(onlyHere)}`,
        onlyThere.length && `only the other has ${listOf(onlyThere)}`,
      ];
      fail(
        span,
        `\`${name}\` needs the same columns on both sides, and ${differences.filter(Boolean).join(", and ")}.`,
        "Select or rename them, or use bindRows, which fills with nulls.",
      );
    }
    if (operator !== "unionAll") requireKeys(frame.columns, name, span);
    if (operator !== "unionAll") warnOfUnreadable(step, unreadableInAll([frame, other]));
    return operator === "symdiff" ? inJustOne([frame, other], span) : combined(operator, [frame, other], span);
  },
});

function bindRows(step: Step): Frame {
  const { context, span } = step;
  const frames = [step.frame, ...context.all(step.args, (source) => otherFrame(step, source))];
  const id = step.text("$id");
  if (id === undefined) return combined("unionAll", frames, span);
  if (frames.some(({ columns }) => findColumn(columns, id))) {
    fail(step.options.get("$id")!.span, `There is already a column \`${id}\`.`);
  }
  const numbered = frames.map((frame, i) => {
    const rows = new RowScope(context, frame);
    const number = rows.assign(id, integer(i + 1), span);
    return { ...rows.frame, columns: [number, ...frame.columns] };
  });
  return combined("unionAll", numbered, span);
}

export const setVerbs: readonly Verb[] = [
  setOperation("union", "union", "The different rows of both sides."),
  setOperation("unionAll", "unionAll", "All rows of both sides."),
  setOperation("intersect", "intersect", "The different rows that both sides have."),
  setOperation("setdiff", "except", "The different rows that the other side lacks."),
  setOperation("symdiff", "symdiff", "The different rows that only one side has."),
  {
    usage: "bindRows(other, ...others)",
    summary: "All rows of all inputs. A column that one lacks is null there.",
    options: ["$id"],
    apply: bindRows,
  },
];
