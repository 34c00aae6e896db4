// Selectors, with the rules of R's tidyselect.
import { fail, failSilently, type Span } from "../diagnostics/diagnostic.js";
import { suggest } from "../diagnostics/suggest.js";
import type { Column } from "../plan/expr.js";
import { type ColumnType, isNumeric, isTemporal, isTextual } from "../plan/types.js";
import { type Call, calledName, columnName, type Syntax } from "../read/syntax.js";
import type { Context } from "./context.js";
import { asName, constantInteger, constantOf, constantText, expand, keyText, spliced } from "./expand.js";
import { FOREIGN_SELECTORS } from "./foreign-names.js";
import { except, findColumn, type Frame } from "./frame.js";
import { adviceFor, foreignAdvice } from "./hints.js";
import { lookUp } from "./lookup.js";
import { byName, checkArguments, type Signature } from "./signature.js";

/** The columns that a selector chooses among. */
export interface Choices {
  readonly context: Context;
  readonly frame: Frame;
  readonly columns: readonly Column[];
  /** The name of the frame in messages, if it is not the chain's own. */
  readonly owner?: string;
}

export interface Selected {
  readonly column: Column;
  readonly newName?: string;
  readonly nameSpan?: Span;
}

interface Selector extends Signature {
  readonly select: (choices: Choices, args: readonly Syntax[]) => readonly Column[];
}

export const TYPE_TESTS: ReadonlyMap<string, (type: ColumnType) => boolean> = new Map([
  ["isNumeric", isNumeric],
  ["isText", (type) => isTextual(type) && type.kind !== "enum"],
  ["isBoolean", ({ kind }) => kind === "boolean"],
  ["isDate", isTemporal],
  ["isEnum", ({ kind }) => kind === "enum"],
]);

const texts = (context: Context, args: readonly Syntax[]): string[] =>
  args.flatMap((arg) =>
    [constantOf(context, arg, "This text")]
      .flat()
      .map((value) => (typeof value === "string" ? value : fail(arg.span, "Text is needed here."))),
  );

const byText = (usage: string, summary: string, holds: (name: string, text: string) => boolean): Selector => ({
  usage,
  summary,
  select: ({ context, columns }, args) =>
    texts(context, args).flatMap((text) => columns.filter(({ name }) => holds(name, text))),
});

export const SELECTORS = byName<Selector>([
  { usage: "everything()", summary: "All columns.", select: ({ columns }) => columns },
  {
    usage: "groupCols()",
    summary: "The columns that the chain is grouped by.",
    select: ({ frame, columns }) => frame.groups.flatMap((name) => findColumn(columns, name) ?? []),
  },
  byText("startsWith(text, ...others)", "The columns whose name starts with the text.", (name, text) =>
    name.startsWith(text),
  ),
  byText("endsWith(text, ...others)", "The columns whose name ends with the text.", (name, text) =>
    name.endsWith(text),
  ),
  byText("contains(text, ...others)", "The columns whose name holds the text.", (name, text) => name.includes(text)),
  byText("anyOf(names, ...others)", "The columns of these names that exist.", (name, text) => name === text),
  {
    usage: "matches(regex)",
    summary: "The columns whose name the regular expression matches.",
    select({ columns }, [regex]) {
      if (regex?.kind !== "regex") {
        return fail(regex!.span, "`matches` takes a regular expression.", "Write matches(/^bill_/).");
      }
      try {
        const pattern = new RegExp(regex.pattern, regex.flags);
        return columns.filter(({ name }) => name.search(pattern) >= 0);
      } catch (error) {
        return fail(regex.span, `${(error as Error).message}.`);
      }
    },
  },
  {
    usage: "range(first, last)",
    summary: "The columns from one to another. In `slice`, the rows from one position to another.",
    select(choices, args) {
      const [from, to] = args.map((arg) => choices.columns.indexOf(selectOne(choices, arg, "range")));
      return from! <= to! ? choices.columns.slice(from, to! + 1) : choices.columns.slice(to, from! + 1).reverse();
    },
  },
  {
    usage: "numRange(prefix, from, to)",
    summary: "The columns named by the prefix and a number in the range.",
    select({ context, columns }, [prefixSyntax, ...ends]) {
      const prefix = constantText(context, prefixSyntax!, "The prefix");
      const [from, to] = ends.map((end) => constantInteger(context, end, "An end of the range")) as [number, number];
      const number = ({ name }: Column): number => Number(name.slice(prefix.length));
      return columns
        .filter(
          (column) =>
            column.name === prefix + Math.trunc(number(column)) && (number(column) - from) * (number(column) - to) <= 0,
        )
        .sort((a, b) => (number(a) - number(b)) * Math.sign(to - from));
    },
  },
  {
    usage: "lastCol(offset?)",
    summary: "The last column, or the one that many before it.",
    select({ context, columns }, [offset]) {
      const column = columns[columns.length - 1 - (offset ? constantInteger(context, offset, "The offset") : 0)];
      return column ? [column] : fail(offset!.span, `There are only ${columns.length} columns.`);
    },
  },
  {
    usage: "where(test)",
    summary: "The columns of a type: isNumeric, isText, isBoolean, isDate or isEnum.",
    select({ columns }, [test]) {
      const name = test!.kind === "name" ? test!.name : "";
      const holds =
        TYPE_TESTS.get(name) ??
        fail(test!.span, "`where` takes the name of a type test.", suggest(name, [...TYPE_TESTS.keys()], "tests"));
      return columns.filter(({ type }) => holds(type));
    },
  },
]);

const plain = (columns: readonly Column[]): Selected[] => [...new Set(columns)].map((column) => ({ column }));
const columnsOf = (selection: readonly Selected[]): Column[] => selection.map(({ column }) => column);

/** What a list of selectors chooses. `-a` takes away, from everything if it comes first. */
export function select(choices: Choices, selectors: readonly Syntax[]): Selected[] {
  const { context, columns, frame } = choices;
  if (frame.uncertain) failSilently();
  const items = spliced(context, selectors);
  const parts = context.all(items, (item) => {
    const syntax = expand(context, item, (name) => findColumn(columns, name) !== undefined);
    const removes = syntax.kind === "unary" && syntax.operator === "-";
    return {
      removes,
      selected: context.nested(syntax.span, () =>
        removes ? select(choices, [syntax.operand]) : selectBy(choices, syntax),
      ),
    };
  });
  let chosen = parts[0]?.removes ? plain(columns) : [];
  const seen = new Set(columnsOf(chosen));
  for (const { removes, selected } of parts) {
    if (removes) {
      for (const { column } of selected) seen.delete(column);
      chosen = chosen.filter(({ column }) => seen.has(column));
      continue;
    }
    for (const next of selected) {
      // A new name takes the place of the column's earlier, unnamed mention.
      const earlier =
        next.newName === undefined
          ? -1
          : chosen.findIndex(
              ({ column, newName }) => column === next.column && (newName ?? next.newName) === next.newName,
            );
      if (earlier >= 0) chosen[earlier] = next;
      else if (next.newName !== undefined || !seen.has(next.column)) chosen.push(next);
      seen.add(next.column);
    }
  }
  return chosen;
}

function selectBy(choices: Choices, syntax: Syntax): Selected[] {
  const { context, frame, columns, owner } = choices;
  const named = (name: string): Column => lookUp(context, frame, columnName(name, syntax), columns, owner);
  const name = asName(context, syntax);
  if (name) return [{ column: lookUp(context, frame, name, columns, owner) }];
  if (syntax.kind === "array") return select(choices, syntax.items);
  if (syntax.kind === "value" || (syntax.kind === "literal" && typeof syntax.value === "string")) {
    return plain(texts(context, [syntax]).map(named));
  }
  if (syntax.kind === "unary" && syntax.operator === "!") {
    return plain(except(columns, selectColumns(choices, [syntax.operand])));
  }
  if (syntax.kind === "binary" && (syntax.operator === "&&" || syntax.operator === "||")) {
    const [left, right] = [syntax.left, syntax.right].map((side) => selectColumns(choices, [side])) as [
      Column[],
      Column[],
    ];
    return plain(syntax.operator === "||" ? [...left, ...right] : left.filter((column) => right.includes(column)));
  }
  if (syntax.kind === "object") {
    return context.all(syntax.entries, ({ key, value }) => ({
      newName: key ? keyText(context, key) : fail(value.span, "Nothing can be spread here."),
      nameSpan: key?.span,
      column: selectOne(choices, value, "A new name"),
    }));
  }
  if (syntax.kind === "call" && syntax.callee.kind === "name") return plain(callSelector(choices, syntax));
  return fail(
    syntax.span,
    "A column or a selector is needed here.",
    "To compute a new column, use mutate or transmute.",
  );
}

function callSelector(choices: Choices, syntax: Call): readonly Column[] {
  const name = calledName(syntax)!;
  const selector = SELECTORS.get(name);
  if (!selector) {
    const known = foreignAdvice(name, FOREIGN_SELECTORS);
    const similar = adviceFor(name, [...SELECTORS.keys()], "selectors", known);
    fail(
      syntax.callee.span,
      `\`${name}\` is not a selector.`,
      known || similar.fixes ? similar : `To compute a column, name it in mutate({ ... }). ${similar.hint}`,
    );
  }
  const args = spliced(choices.context, syntax.args, "literals");
  checkArguments(selector, name, args, syntax.span);
  return selector.select(choices, args);
}

/** As `select`, where a new name makes no sense. */
export function selectColumns(choices: Choices, selectors: readonly Syntax[]): Column[] {
  const selection = select(choices, selectors);
  const renaming = selection.some(({ newName }) => newName !== undefined);
  if (renaming) {
    fail((selectors.find(({ kind }) => kind === "object") ?? selectors[0]!).span, "Columns cannot be renamed here.");
  }
  return columnsOf(selection);
}

export function selectOne(choices: Choices, selector: Syntax, who: string): Column {
  const columns = selectColumns(choices, [selector]);
  const subject = who.includes(" ") ? who : `\`${who}\``;
  return columns.length === 1
    ? columns[0]!
    : fail(selector.span, `${subject} needs one column, and this selects ${columns.length}.`);
}
