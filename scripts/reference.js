// Writes docs/reference.md from the compiler's own tables, so that it cannot leave out a verb or a function.
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { DPLYR_PAGE, dplyrPage } from "./dplyr-index.js";

const require = createRequire(import.meta.url);
const from = (path) => require(`../dist/cjs/macro/resolve/${path}.js`);
const verbs = (...files) =>
  files.flatMap((file) => Object.entries(from(`verbs/${file}`)).find(([name]) => name.endsWith("Verbs"))[1]);
const functions = (...files) => files.flatMap((file) => from(`functions/${file}`)[file]);

// Loaded first, as the files below import one another in a circle that starts here.
const { VERBS } = (from("chain"), from("verbs/index"));
const { FUNCTIONS, METHODS } = from("functions/index");

const SECTIONS = {
  Sources: [...from("sources").SOURCES.values()],
  "Verbs for rows": verbs("filter", "order", "slices", "page"),
  "Verbs for columns": verbs("columns", "mutate"),
  "Verbs for groups": verbs("groups", "summarize", "describe"),
  "Verbs for two tables": verbs("joins", "sets", "recursion"),
  "Verbs for shape and missing values": verbs("pivots", "pieces", "missing"),
  "Verbs for lists": verbs("nesting"),
  "Optional steps and debugging": verbs("when"),
  Writes: verbs("writes/index", "lock"),
  Selectors: [...from("selectors").SELECTORS.values()],
  "Sort keys and entries": [...from("sort-keys").SORT_MODIFIERS.values(), from("entries").ACROSS],
  "Conditions and nulls": functions("logic", "choices"),
  "Chains within expressions": functions("subqueries"),
  "Rolling joins": functions("matches"),
  Numbers: functions("numbers", "trigonometry"),
  "Casts and factors": functions("casts", "factors"),
  Categories: functions("categories"),
  "Methods of text and of lists": [...METHODS.values()],
  "Functions of text": functions("strings"),
  Dates: functions("dates"),
  Sequences: functions("sequences"),
  Aggregates: functions("aggregates"),
  "Groups and totals": functions("groups"),
  Windows: functions("windows"),
};

const OPTIONS = {
  $add: "`true` adds the keys to the groups, and does not replace them.",
  $after: "A selector. The moved or new columns go after it. In [`page`](pages.md), a `!!` cursor.",
  $all: "`true` allows a write with no filter that always applies.",
  $onConflict: '`"skip"` leaves out the rows that would repeat a unique key.',
  $set: "Entries to set on a conflict, in which `left` is the stored row and `right` the new one.",
  $where: "The condition of the partial unique index that `$by` names.",
  $only: "The columns that `!!changes` may set.",
  $maxDepth: "The last round that may give rows: 1,000 by default. A row past it is an error.",
  $mode: '`"update"`, the default, or `"share"`.',
  $skipLocked: "`true` leaves out the rows that others have locked.",
  $before: "A selector. The moved or new columns go before it.",
  $by: "A selector, or computed keys as in `groupBy`, which become columns only in `summarize`. Groups for this verb only; the chain must have no groups. In `upsert`, the key (by default the primary key).",
  $byGroup: "`true` sorts by the groups first.",
  $delim: "The plain text that stands between the pieces; required.",
  $direction: '`"down"` (the default), `"up"`, `"downup"` or `"updown"`.',
  $distinct: "`true` drops the rows that an earlier round gave, and so ends a cycle.",
  $dropNull: "`true` leaves out the rows whose value is null.",
  $fill:
    "In `pivotWider`, the value of a cell with no row. In `complete`, `{ column: value }` for every null of that column.",
  $fn: "The aggregate that joins the values of one cell: a name, a definition or `(x) => ...`. By default `max`.",
  $frame:
    "`[first, last]`, in rows from the current one, for the verb's aggregates: `[-11, 0]`, `[-Infinity, 0]`, `[-!!n, !!n]`. Needs an order.",
  $groups: '`"drop"` or `"keep"`, in place of peeling off the last group.',
  $id: "The name of a first column that numbers the inputs from 1.",
  $index: "The name of a last column, of the items' positions from 1.",
  $keep:
    'In `mutate`, the old columns that stay: `"all"` (the default), `"used"`, `"unused"` or `"none"`. Keys always do. In a join, `true` keeps the keys of both sides.',
  $keepAll: "`true` keeps all columns, from the first row in the current order (any row, if there is none).",
  $keepEmpty: "`true` gives a list that is null or empty one row, of null.",
  $labels: "One text for each interval.",
  $name:
    "The new column's name. For a count, by default `n`, or `nn` if a key is named `n`. In `nestJoin`, by default that of the other side.",
  $names: 'In `pivotWider`, the values that become columns; required. In `across`, a pattern such as `"{col}_{fn}"`.',
  $namesPattern: "A regular expression with a group for each of `$namesTo`.",
  $namesPrefix: "Plain text to take from the start of each name.",
  $namesSep: "The plain text at which each name is split into the parts of `$namesTo`.",
  $namesTo:
    'The column of names, by default `name`, or a list with one for each part of a name. There `".value"` names the column of values, and `null` drops the part.',
  $nullsMatch: "`true` lets a null key match a null key.",
  $offset: "How many rows to skip first.",
  $order: "Sort keys for this verb's windows. The order of the rows stays as it is.",
  $other: 'What the rare values become. By default `"Other"`.',
  $prefix: "Text before each new column's name.",
  $prop: "A share of the group's rows, rounded down, in place of n.",
  $range:
    "`[first, last]`, as `$frame`, but as distances in the order's one key: `[-days(6), 0]`, `[-10, 10]`. Rows that tie are all in.",
  $relationship:
    '`"one-to-one"`, `"many-to-one"` or `"one-to-many"`: a row with more matches is an error. `"many-to-many"` checks nothing.',
  $replace: "`true` lets a row be drawn again, so that a sample can outgrow its group.",
  $right: "`false` closes each interval on the left: `[0,10)`.",
  $rowNumber:
    "The name of a first column of positions from 1, by which the rows are ordered. [Files](files.md) has the other options of `file`.",
  $sep: "The text to put between the values. By default `_`.",
  $skipNull: "`true` counts only the values that are not null.",
  $sort: "`true` puts the largest count first.",
  $suffix: 'For names that both sides have. By default `["_x", "_y"]`, repeated until the name is free.',
  $totals: '`"rollup"` or `"cube"` adds the rows of [subtotals and the grand total](groups.md#totals).',
  $valuesTo: "The column of values. By default `value`.",
  $weekStart: "The day that weeks start on, from 1 for Monday (the default) to 7 for Sunday.",
  $withTies: "`false` keeps exactly n rows, and breaks ties by the current order.",
  $wt: "An expression to sum, in place of counting rows. In `sliceSample`, each row's weight.",
  $zone: "The IANA name of a [time zone](dates.md#time-zones), as a literal or a `!!` value. By default UTC.",
};

const code = (text) => `\`${text}\``;
const table = (heads, rows) =>
  [heads, heads.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");

/** The text under each heading of reference-examples.md. What comes before the first sets their tables up. */
const [SETUP, ...parts] = readFileSync(join(import.meta.dirname, "reference-examples.md"), "utf8").split(/^## (.*)\n/m);
const exampleFor = (title) => (parts.includes(title) ? `${parts[parts.indexOf(title) + 1].trim()}\n\n` : "");

function section([title, entries]) {
  const hasOptions = entries.some(({ options }) => options);
  const rows = entries.map(({ usage, summary, options = [] }) => [
    code(usage.replace(", ...)", ")")),
    summary,
    ...(hasOptions ? [options.map(code).join(" ")] : []),
  ]);
  return `## ${title}\n\n${exampleFor(title)}${table(["Call", "Meaning", ...(hasOptions ? ["Options"] : [])], rows)}`;
}

export function referencePage() {
  const listed = new Set(Object.values(SECTIONS).flat());
  const missing = [
    ...[...VERBS, ...FUNCTIONS].filter(([, entry]) => !listed.has(entry)).map(([name]) => name),
    ...[...VERBS.values()].flatMap(({ options = [] }) => options.filter((option) => !OPTIONS[option])),
  ];
  if (missing.length) throw new Error(`The reference has no place for ${missing.join(", ")}.`);
  return `${[
    "# Reference",
    "Every source, verb, selector and function. [The language](language.md) has the rules that they share, the operators and examples, and [Plots](plots.md) the parts of a plot. A `?` marks an optional argument. `npm run docs` writes this page from the compiler's tables.",
    SETUP.trim(),
    ...Object.entries(SECTIONS).map(section),
    `## Options\n\n${table(
      ["Option", "Meaning"],
      Object.entries(OPTIONS).map(([name, meaning]) => [code(name), meaning]),
    )}`,
  ].join("\n\n")}\n`;
}

/** What the macro needs of the language at run time, where it must not load the compiler. */
export function stepNamesModule() {
  const { PLOT_PARTS } = require("../dist/cjs/macro/plot/parts/index.js");
  const names = [...new Set([...from("sources").SOURCES.keys(), ...VERBS.keys(), ...PLOT_PARTS.keys()])].sort();
  return `// The sources, verbs and parts of a plot. \`npm run docs\` writes this file from the compiler's tables.
export const STEP_NAMES: readonly string[] = [
${names.map((name) => `  "${name}",\n`).join("")}];
`;
}

if (process.argv[1] === import.meta.filename) {
  writeFileSync(join(import.meta.dirname, "../docs/reference.md"), referencePage());
  writeFileSync(DPLYR_PAGE, dplyrPage());
  writeFileSync(join(import.meta.dirname, "../macro/hosts/step-names.ts"), stepNamesModule());
}
