// What a chain can start from, and what a join or a set operation can take.
import { excerpt, fail, type Span, textOf } from "../diagnostics/diagnostic.js";
import { LIMITS } from "../limits.js";
import { call, newColumn, text } from "../plan/build.js";
import type { Raw } from "../plan/expr.js";
import { BIGINT_BITS, INTEGER_BITS } from "../plan/magnitude.js";
import { extend, type Relation, type Scan, type Source } from "../plan/relation.js";
import type { DeclaredColumn, DeclaredTable } from "../plan/table.js";
import { TEXT } from "../plan/types.js";
import { type Call, calledName, type Syntax } from "../read/syntax.js";
import type { Context } from "./context.js";
import { constantText, expand } from "./expand.js";
import { resolveTerm } from "./expression.js";
import { FILE_OPTIONS, fileArguments, requireColumns } from "./file-source.js";
import { type Frame, sharing } from "./frame.js";
import { holesOf, sqlTexts } from "./functions/raw.js";
import { expandGrid } from "./grid.js";
import { noteImportedChain } from "./imported-chains.js";
import { Parameters } from "./parameters.js";
import { numbered, sourceOptions } from "./source-options.js";
import { PlainScope } from "./scope.js";
import { adviceFor, foreignAdvice } from "./hints.js";
import { rNames } from "./r-names/index.js";
import { byName, checkArguments, type Signature } from "./signature.js";

interface SourceFunction extends Signature {
  readonly options?: readonly string[];
  readonly resolve: (context: Context, call: Call) => Frame;
}

export const UNKNOWN_FRAME: Frame = {
  relation: { kind: "scan", source: { kind: "constants", values: [] }, fields: [] },
  columns: [],
  groups: [],
  order: [],
  uncertain: true,
};

export function scanFrame(
  source: Source,
  declared: readonly DeclaredColumn[],
  span?: Span,
): Frame & { readonly scan: Scan } {
  const isGiven = source.kind === "inline";
  const fields = declared.map((each) => {
    const bits = each.type.kind === "integer" ? INTEGER_BITS : BIGINT_BITS;
    return {
      name: each.field,
      foreign: each.foreign,
      primaryKey: each.primaryKey,
      column: newColumn(each.name, each, {
        bits,
        stored: true,
        uncollated: isGiven,
        given: isGiven,
        declaredAt: each.declaredAt,
      }),
    };
  });
  const scan: Scan = { kind: "scan", source, fields, span };
  let relation: Relation = scan;
  const columns = fields.map(({ column }, i) => {
    const { storedAs } = declared[i]!;
    if (!storedAs || isGiven) return column;
    const converted = newColumn(column.name, column, column);
    relation = extend(relation, converted, call("fromStored", [column, text(storedAs)], column.type));
    return converted;
  });
  return { relation, columns, groups: [], order: [], scan };
}

export function tableFrame(table: DeclaredTable): Frame {
  const { name, schema, indexes } = table;
  const { scan, ...frame } = scanFrame({ kind: "table", name, schema, indexes }, table.columns);
  return {
    ...frame,
    omitted: table.omitted?.map((column) => column.name),
    target: { table, scan, columns: frame.columns, filtered: false },
  };
}

function rawQuery(context: Context, syntax: Syntax, who = "sqlTable"): Raw {
  const scope = new PlainScope(context, { ...UNKNOWN_FRAME, uncertain: false }, who, "");
  if (syntax.kind === "template" && syntax.tag) {
    fail(syntax.span, "`sqlTable` takes a plain template.", "Drop the tag: sqlTable(`SELECT ...`, { ... }).");
  }
  const isTemplate = syntax.kind === "template";
  const texts = sqlTexts(context, syntax, isTemplate ? syntax.texts : [constantText(context, syntax, "The SQL")]);
  const args = isTemplate ? holesOf(scope, { ...syntax, texts }, (hole) => resolveTerm(scope, hole)) : [];
  return { kind: "raw", texts: texts.with(-1, texts.at(-1)!.replace(/;\s*$/, "")), args, type: TEXT, nullable: true };
}

export const SOURCES = byName<SourceFunction>([
  {
    usage: "inline(rows, columns, options?)",
    summary: "Rows from JavaScript, with no temporary table.",
    options: ["$rowNumber"],
    resolve(context, { args: [rows, declaration, given], span }) {
      if (rows!.kind !== "value") {
        fail(
          rows!.span,
          "`inline` takes its rows from JavaScript.",
          `Write inline(!!${rows!.kind === "name" ? rows!.name : "[...]"}, ...).`,
        );
      }
      const columns = context.declarations.columns(declaration!);
      const options = sourceOptions(context, given, "inline", ["$rowNumber"]);
      const slot = context.parameters.checked(rows!, { kind: "rows", columns, use: "inline" });
      return numbered(context, scanFrame({ kind: "inline", slot }, columns, span), options.get("$rowNumber"));
    },
  },
  {
    usage: "expandGrid(lists)",
    summary: "Every combination of the lists' items, in their order, with the first list changing slowest.",
    resolve: (context, call) => expandGrid(context, call),
  },
  {
    usage: "sqlTable(sql, columns)",
    summary: "The rows of a SELECT that is written by hand. Its holes take !! values.",
    resolve: (context, { args: [query, declaration], span }) =>
      scanFrame({ kind: "sql", query: rawQuery(context, query!) }, context.declarations.columns(declaration!), span),
  },
  {
    usage: "sqlStatement(sql)",
    summary: "One statement that is written by hand, for db.execute. Its holes take !! values.",
    resolve: (context, { args: [statement] }) => ({
      ...UNKNOWN_FRAME,
      uncertain: false,
      write: { kind: "statement", sql: rawQuery(context, statement!, "sqlStatement") },
    }),
  },
  {
    usage: "file(path, columns, options?)",
    summary: "The rows of CSV, Parquet, JSON or .xlsx files, on DuckDB. The path may be a glob, and a !! value.",
    options: FILE_OPTIONS,
    resolve(context, call) {
      const { rowNumber, ...given } = fileArguments(context, call);
      return numbered(context, scanFrame({ kind: "file", ...given }, given.columns, call.span), rowNumber);
    },
  },
]);

/** A chain that another reads. `read` gives its rows under new ids. */
interface SharedChain {
  readonly read: () => Frame;
  readonly fingerprint: string;
  readonly hasValues: boolean;
}

/** Chains that are read more than once are resolved once. One with values is known only to the chain that reads it. */
const sharedChains = new WeakMap<Context | Parameters, Map<unknown, SharedChain>>();

function sharedIn(owner: Context | Parameters): Map<unknown, SharedChain> {
  if (!sharedChains.has(owner)) sharedChains.set(owner, new Map());
  return sharedChains.get(owner)!;
}

function declaredChain(context: Context, use: Syntax, chain: Call, fresh: boolean): SharedChain {
  const { parameters, trail } = context;
  const key = fresh ? use.node : parameters.keyOfConstant(use, `${textOf(use.span)} ${chain.node.pos}`);
  const known = sharedIn(context).get(chain.node) ?? (fresh ? undefined : sharedIn(parameters).get(key));
  if (known) return known;
  const start = trail.findIndex((each) => each.chain.node === chain.node);
  if (start >= 0 || (chain.span.file === context.root.file && chain.span.start === context.root.start)) {
    const names = [use.span, ...trail.slice(start + 1).map((each) => each.use), use.span].map(excerpt);
    fail(use.span, `This is a cycle of chains: ${names.join(" -> ")}.`, "A chain cannot read from itself.");
  }
  if (trail.length >= LIMITS.references) {
    fail(use.span, `Chains read from one another more than ${LIMITS.references} deep here, which is the limit.`);
  }
  const own = new Parameters(context.declarations, { parameters, input: parameters.input(use) });
  context.parameters = own;
  trail.push({ use: use.span, chain });
  try {
    const read = sharing(resolveRows(context, chain));
    const shared = { read, fingerprint: own.fingerprint, hasValues: own.slots.length > 0 };
    if (!shared.hasValues) sharedIn(context).set(chain.node, shared);
    else if (!fresh) sharedIn(parameters).set(key, shared);
    return shared;
  } finally {
    trail.pop();
    context.parameters = parameters;
  }
}

/** A `chain(...)` call. After an error in its source, its steps are still checked as far as they can be. */
export function resolveChain(context: Context, { args: [source, ...steps], span }: Call): Frame {
  context.parameters.ingredients.add([source, steps.filter((step) => calledName(step) !== "showQuery")]);
  const first = context.attempt(() =>
    resolveSource(
      context,
      source ?? fail(span, "A chain needs a table to start from.", "Write chain(table, step, ...)."),
    ),
  );
  return context.grammar.extension.finish(context, context.grammar.steps(context, first ?? UNKNOWN_FRAME, steps));
}

/** As `resolveChain`, for a chain that another reads. No `when` around it reaches into its steps. */
function resolveRows(context: Context, chain: Call): Frame {
  const { guard } = context;
  context.guard = [];
  try {
    const frame = resolveChain(context, chain);
    if (frame.page) {
      const hint = "Put `page` at the end of the chain that reads this one. Subqueries still run only for its rows.";
      fail(frame.page.span, "A chain that ends in `page` cannot be a source.", hint);
    }
    return frame.write
      ? fail(
          chain.span,
          "A chain that writes cannot be a source.",
          "Run it with db.collect, and pass its rows on with inline.",
        )
      : frame;
  } finally {
    context.guard = guard;
  }
}

/** Whether `syntax`, in a place that also takes a value, is a table or a chain. */
export function isSource({ declarations }: Context, syntax: Syntax): boolean {
  if (declarations.macroOf(syntax) === "chain" || SOURCES.has(calledName(syntax)!)) return true;
  const kind = declarations.peek(syntax)?.kind;
  return kind === "table" || kind === "chain";
}

/** Reports a call of a name that is neither a built-in source nor declared in the file. */
function refuseForeignSource({ declarations }: Context, syntax: Syntax): void {
  if (syntax.kind !== "call" || syntax.callee.kind !== "name" || declarations.isVariable(syntax.callee)) return;
  const { name, span } = syntax.callee;
  const advice = adviceFor(name, [...SOURCES.keys()], "sources", foreignAdvice(name, rNames("source")));
  fail(span, `There is no source \`${name}\`.`, advice);
}

export function resolveSource(context: Context, given: Syntax): Frame {
  const { declarations } = context;
  return context.nested(given.span, () => {
    const syntax = expand(context, given);
    if (syntax.kind === "call" && declarations.macroOf(syntax) === "chain") return resolveRows(context, syntax);
    const builtIn = SOURCES.get(calledName(syntax)!);
    const own = builtIn && declarations.peek(syntax)?.kind;
    if (builtIn && own !== "chain" && own !== "table") {
      if (calledName(syntax) === "file") requireColumns(syntax as Call);
      checkArguments(builtIn, calledName(syntax)!, (syntax as Call).args, syntax.span);
      const frame = builtIn.resolve(context, syntax as Call);
      context.parameters.ingredients.add(frame.columns.map(({ name, type, nullable }) => [name, type, nullable]));
      return frame;
    }
    refuseForeignSource(context, syntax);
    const declared = declarations.lookup(syntax);
    const place = declared.kind === "table" ? declared.table.columns[0]?.declaredAt : undefined;
    const file = declared.kind === "chain" ? declared.call.span.file : place?.file;
    if (file) context.analysis.sourceFiles.add(file.fileName);
    if (declared.kind === "table") {
      context.analysis.tables.push(declared.table);
      context.parameters.ingredients.add(declared.table);
      return tableFrame(declared.table);
    }
    if (declared.kind === "chain") {
      const { read, fingerprint, hasValues } = declaredChain(context, syntax, declared.call, declared.fresh);
      context.parameters.ingredients.add(fingerprint);
      if (!hasValues) noteImportedChain(context, syntax, declared.call, fingerprint);
      return read();
    }
    const hint =
      (declared.kind === "other" && declared.hint) ||
      "A source is a const table or chain, a call of a function that only returns a chain, inline(...), expandGrid(...), sqlTable(...) or file(...).";
    return fail(
      syntax.span,
      `\`${excerpt(syntax.span)}\` ${declared.kind === "other" ? declared.reason : "is a definition, and not a source"}.`,
      hint,
    );
  });
}
