// What the planner must know of SQL that is written by hand. It is never parsed, as each engine has its own grammar:
// words and parentheses are enough to tell which names a hole could be confused with.
import { columnsIn, type Expr, partsOf, type Raw } from "./expr.js";

/** Comments, strings, quoted names, words, and any other character. */
const TOKEN = /--.*|\/\*[^]*?\*\/|'[^']*'|"(?:[^"]|"")*"|`[^`]*`|[\p{L}\p{N}_$]+|::|\S/gu;
/** Stands for a hole. Raw SQL cannot hold it. */
const HOLE = "\0";

const wordsOf = (text: string): ReadonlySet<string> => new Set(text.split(/\s+/));

const STARTS_QUERY = wordsOf("select with from values table");
const BEFORE_TABLE = wordsOf("from join only , .");
/** Words that may follow a table, and are not its alias. */
const AFTER_TABLE = wordsOf(`where join inner left right full cross natural straight_join semi anti asof positional any
  all global array paste on using group having window qualify order limit offset fetch for union intersect except minus
  tablesample sample final prewhere settings use force ignore partition indexed not lock into pivot unpivot at select`);

/** The functions of any engine that give several rows where a value stands. */
const SEVERAL_ROWS = new RegExp(
  `^(${[
    "(pos|variant_)?explode(_outer)?|inline(_outer)?|stack",
    "unnest|unlist|arrayjoin|generate_series|generate_subscripts|regexp_matches|(regexp_split|string)_to_table",
    "jsonb?_(array_elements|each)(_text)?|jsonb?_object_keys|jsonb?_(populate|to)_recordset|jsonb_path_query(_tz)?",
    "each|skeys|svals|aclexplode|ts_(debug|parse|stat)|st_dump\\w*|st_subdivide",
  ].join("|")})$`,
);
const AGGREGATES = wordsOf(`count sum total avg min max median stddev variance group_concat string_agg array_agg
  json_agg jsonb_agg json_group_array json_arrayagg bool_and bool_or`);
/** Common functions that give one value, and words of SQL that a parenthesis may follow. */
const ONE_VALUE =
  wordsOf(`and or not in is like between case when then else as distinct any all some array exists over by
  filter group where cast extract numeric decimal varchar coalesce nullif greatest least abs round floor ceil lower upper
  length trim substr substring replace concat regexp_replace regexp_extract date_trunc to_char now random md5`);

/** The whole text, or a subquery in it. */
interface Level {
  readonly outer?: Level;
  readonly isQuery: boolean;
  /** The names that it may give to a table, an alias or a lambda's parameter. */
  readonly declared: Set<string>;
}

interface Outline {
  /** The level that each hole stands in. */
  readonly holes: readonly Level[];
  /** Every name that does not qualify another. */
  readonly names: ReadonlySet<string>;
  /** The functions that are called outside any subquery. */
  readonly calls: readonly string[];
}

const isName = (token = ""): boolean => /^["`\p{L}\p{N}_$]/u.test(token);
const unquoted = (token: string): string => (/^["`]/.test(token) ? token.slice(1, -1).replaceAll('""', '"') : token);

/** Whether the name at `i` may hide a table of ours. In doubt it does, which only costs that table an alias. */
function mayDeclare(tokens: readonly string[], i: number): boolean {
  const [callee = "", before = "", after = ""] = [tokens[i - 2], tokens[i - 1], tokens[i + 1]];
  // These read the whole row, as in `users::text` and `to_json(users)`.
  const isArgument = before === "(" && after === ")" && isName(callee) && !BEFORE_TABLE.has(callee);
  if (after === "::" || isArgument) return false;
  // After `from users u`, the text may itself use `users.id` for the chain's row.
  const hasAlias = BEFORE_TABLE.has(before) && isName(after) && !AFTER_TABLE.has(after);
  const isQualifier = (token: string, at: number): boolean =>
    tokens[at + 1] === "." && unquoted(token) === unquoted(tokens[i]!);
  return !(hasAlias && tokens.some(isQualifier));
}

/** `min` and `max` are no aggregates if they have several arguments. */
function isScalarExtreme(tokens: readonly string[], i: number): boolean {
  if (tokens[i] !== "min" && tokens[i] !== "max") return false;
  let depth = 0;
  for (const token of tokens.slice(i + 1)) {
    if (token === "(") depth++;
    if (token === ")") depth--;
    if (depth === 0 || (depth === 1 && token === ",")) return depth === 1;
  }
  return false;
}

function readOutline(texts: readonly string[]): Outline {
  const all = texts.join(HOLE).toLowerCase().match(TOKEN) ?? [];
  const tokens = all.filter((token) => !/^(--|\/\*)/.test(token));
  const holes: Level[] = [];
  const names = new Set<string>();
  const calls: string[] = [];
  // The printer puts the text in parentheses, so it may be a bare SELECT.
  const open: Level[] = [{ isQuery: STARTS_QUERY.has(tokens[0] ?? ""), declared: new Set() }];
  tokens.forEach((token, i) => {
    const level = open.at(-1)!;
    const next = tokens[i + 1] ?? "";
    if (token === HOLE) holes.push(level);
    else if (token === "(") {
      open.push(STARTS_QUERY.has(next) ? { outer: level, isQuery: true, declared: new Set() } : level);
    } else if (token === ")" && open.length > 1) open.pop();
    else if (isName(token) && next !== ".") {
      names.add(unquoted(token));
      if (mayDeclare(tokens, i)) level.declared.add(unquoted(token));
      if (next === "(" && !level.isQuery && !isScalarExtreme(tokens, i)) calls.push(unquoted(token));
    }
  });
  return { holes, names, calls };
}

const outlines = new WeakMap<Raw["texts"], Outline>();

function outlineOf({ texts }: Raw): Outline {
  if (!outlines.has(texts)) outlines.set(texts, readOutline(texts));
  return outlines.get(texts)!;
}

export const rawsIn = (exprs: readonly Expr[]): Raw[] => [...partsOf(exprs)].filter((part) => part.kind === "raw");

/** The names, in lower case, by which the text may read a table. */
export const namesInRaw = (raw: Raw): string[] => [...outlineOf(raw).names];

/** Whether `name` may mean something of the text's own where a hole stands. */
export function hidesName(raw: Raw, hole: number, name: string): boolean {
  const { holes, names } = outlineOf(raw);
  // Quotes of one engine's own can throw the count of holes off.
  if (holes.length !== raw.args.length) return raw.texts.join().toLowerCase().includes(name.toLowerCase());
  if (!names.has(name.toLowerCase())) return false;
  for (let level = holes[hole]; level; level = level.outer) {
    if (level.declared.has(name.toLowerCase())) return true;
  }
  return false;
}

/** Whether a hole stands in a subquery, where an aggregate would count that subquery's rows. */
export const hasHoleInSubquery = (raw: Raw): boolean => outlineOf(raw).holes.some(({ isQuery }) => isQuery);

/** Whether a table or a lambda of the text could capture a bare name in a hole. */
export const mayCaptureHole = (raw: Raw): boolean =>
  columnsIn(raw.args).length > 0 && /->|\b(select|from|lambda|for)\b/i.test(raw.texts.join(" "));

/** Whether it calls a function such as `unnest`. */
export const givesSeveralRows = (raw: Raw): boolean =>
  Boolean(raw.mayGiveRows) || outlineOf(raw).calls.some((name) => SEVERAL_ROWS.test(name));

/** Whether it calls a function that may be the database owner's. One with an OVER is a window. */
export function callsUnfamiliar(raw: Raw): boolean {
  const { calls, names } = outlineOf(raw);
  return !names.has("over") && calls.some((name) => !ONE_VALUE.has(name) && !AGGREGATES.has(name));
}

/** The common aggregate that it calls with no OVER, if it does. */
export function bareAggregateIn(raw: Raw): string | undefined {
  const { calls, names } = outlineOf(raw);
  return names.has("over") ? undefined : calls.find((name) => AGGREGATES.has(name));
}

/** Whether computing `expr` for each row may change how many rows there are. */
export const changesRowCount = (expr: Expr): boolean =>
  rawsIn([expr]).some((raw) => givesSeveralRows(raw) || bareAggregateIn(raw) !== undefined);

/** As `changesRowCount`, for what is computed for each group. */
export const multipliesGroups = (expr: Expr): boolean => rawsIn([expr]).some(givesSeveralRows);
