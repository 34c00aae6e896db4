// `file(path, columns, options)`: CSV, Parquet, JSON and .xlsx files as a source.
import { DATE_ORDERS, DECIMAL_MARKS, type FileOptions, FORMATS } from "../../runtime/contract/files.js";
import { fail } from "../diagnostics/diagnostic.js";
import { suggest } from "../diagnostics/suggest.js";
import type { DeclaredColumn } from "../plan/table.js";
import { TEXT } from "../plan/types.js";
import type { Call, Syntax } from "../read/syntax.js";
import type { Context } from "./context.js";
import { constantOf, constantText, expand } from "./expand.js";
import { sourceOptions } from "./source-options.js";

interface Rule {
  /** Completes "must be". */
  readonly wanted: string;
  readonly accepts: (value: unknown) => boolean;
}

const matching = (pattern: RegExp, wanted: string): Rule => ({
  wanted,
  accepts: (value) => typeof value === "string" && pattern.test(value),
});

const oneOf = (choices: readonly string[]): Rule => ({
  wanted: choices.map((choice) => JSON.stringify(choice)).join(" or "),
  accepts: (value) => choices.includes(value as string),
});

const between = (least: number, most: number, wanted: string): Rule => ({
  wanted,
  accepts: (value) => Number.isInteger(value) && (value as number) >= least && (value as number) <= most,
});

function isEncoding(value: unknown): boolean {
  try {
    return typeof value === "string" && Boolean(new TextDecoder(value));
  } catch {
    return false;
  }
}

const FLAG: Rule = { wanted: "true or false", accepts: (value) => typeof value === "boolean" };
const COUNT = between(0, Infinity, "a whole number, 0 or more");

export const FILE_OPTION_RULES: Readonly<Record<keyof FileOptions, Rule>> = {
  format: oneOf(FORMATS),
  sheet: {
    wanted: "a sheet's name, or its position from 1",
    accepts: (value) => typeof value === "string" || (Number.isInteger(value) && (value as number) >= 1),
  },
  encoding: { wanted: 'the name of an encoding, such as "windows-1252" or "shift_jis"', accepts: isEncoding },
  delimiter: matching(/^[^\r\n\0"]$/, "one character, and not a quote or a line break"),
  quote: oneOf(['"', "'", ""]),
  escape: oneOf(["\\"]),
  comment: matching(/^.+$/, 'the text that starts a comment line, such as "#"'),
  header: FLAG,
  skip: COUNT,
  footer: COUNT,
  ragged: FLAG,
  keepBlank: FLAG,
  trim: FLAG,
  null: {
    wanted: 'text, a list of texts, or those by column, as in { price: "NA" }',
    accepts: (value) => [value].flat().every((mark) => typeof mark === "string"),
  },
  decimal: oneOf(DECIMAL_MARKS),
  dateOrder: oneOf(DATE_ORDERS),
  firstYear: between(1000, 9900, "a year of four digits"),
};

export const FILE_OPTIONS = [...Object.keys(FILE_OPTION_RULES).map((name) => `$${name}`), "$rowNumber"];

function checkedOption(context: Context, name: keyof FileOptions, syntax: Syntax): unknown {
  const value = constantOf(context, syntax, `\`$${name}\``);
  const { accepts, wanted } = FILE_OPTION_RULES[name];
  if (!accepts(value)) fail(syntax.span, `\`$${name}\` must be ${wanted}.`);
  return value;
}

/** `$null: "NA"` as a list, and `$null: { price: "NA" }` as lists by the columns' names in the file. */
function nullMarks(context: Context, syntax: Syntax, columns: readonly DeclaredColumn[]): FileOptions["null"] {
  const listOf = (marks: Syntax): string[] => [checkedOption(context, "null", marks)].flat() as string[];
  const given = expand(context, syntax);
  if (given.kind !== "object") return listOf(syntax);
  const names = columns.map(({ name }) => name);
  const entries = given.entries.map(({ key, value }) => {
    if (!key) return fail(value.span, "`$null` takes the names of columns.", 'Write { price: "NA" }.');
    const name = constantText(context, key, "A column's name");
    const column =
      columns[names.indexOf(name)] ??
      fail(key.span, `The file has no declared column \`${name}\`.`, suggest(name, names, "columns"));
    if (!column.nullable) fail(key.span, `\`${name}\` cannot be null.`, "Declare it .nullable().");
    return [column.field, listOf(value)] as const;
  });
  return Object.fromEntries(entries);
}

function optionsOf(
  context: Context,
  options: ReadonlyMap<string, Syntax>,
  columns: readonly DeclaredColumn[],
): FileOptions {
  const forReader = [...options].filter(([key]) => key !== "$rowNumber");
  const entries = forReader.map(([key, syntax]) => {
    const name = key.slice(1) as keyof FileOptions;
    return [name, name === "null" ? nullMarks(context, syntax, columns) : checkedOption(context, name, syntax)];
  });
  return Object.fromEntries(entries) as FileOptions;
}

interface FileArguments {
  readonly path: string | { readonly slot: number };
  readonly columns: readonly DeclaredColumn[];
  readonly options: FileOptions;
  readonly rowNumber?: Syntax;
}

/** The build does not open the file, so `file("cars.csv")` alone leaves it with no columns. */
export function requireColumns({ args: [path, columns], span }: Call): void {
  if (!path || columns) return;
  const command = `npx tidychain pull ${path.kind === "literal" ? JSON.stringify(path.value) : "FILE"}`;
  fail(
    span,
    "`file` needs the columns after the path, as the build does not open the file.",
    `To have them written for you, run: ${command}`,
  );
}

export function fileArguments(context: Context, { args }: Call): FileArguments {
  const given = expand(context, args[0]!);
  if (given.kind === "name" || (given.kind === "template" && given.holes.length)) {
    const hint = given.kind === "name" ? `Write !!${given.name}.` : "Put !! before the whole template.";
    fail(given.span, "A path that comes from JavaScript needs !! before it.", hint);
  }
  const path =
    given.kind === "value"
      ? { slot: context.parameters.checked(given, { kind: "value", type: TEXT }) }
      : constantText(context, given, "The path");
  if (typeof path === "string" && !/^[^\0]+$/.test(path)) {
    fail(given.span, "This is not a path.", 'Write file("sales.csv", ...).');
  }
  const columns = context.declarations.columns(args[1]!);
  const options = sourceOptions(context, args[2], "file", FILE_OPTIONS);
  return { path, columns, options: optionsOf(context, options, columns), rowNumber: options.get("$rowNumber") };
}
