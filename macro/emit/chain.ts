// The code that replaces a chain or a definition.
import { excerpt, type Span } from "../diagnostics/diagnostic.js";
import { isNested, specOf } from "../plan/types.js";
import type { Syntax } from "../read/syntax.js";
import type { ImportedChain } from "../resolve/context.js";
import { type Frame, groupColumns } from "../resolve/frame.js";
import type { Parameters } from "../resolve/parameters.js";
import { decoderCode } from "./decoder.js";
import { argumentsOf, keptOf, type Piece } from "./inputs.js";
import { dataCode, type Names, quoted, quotedList } from "./javascript.js";
import { type PrintedStatement, statementCode } from "./statement.js";
import { valuesCode } from "./values.js";

export interface ChainToEmit {
  readonly span: Span;
  readonly frame: Frame;
  readonly parameters: Parameters;
  readonly statements: readonly PrintedStatement[];
  readonly importedChains: readonly ImportedChain[];
}

export interface EmittedChain {
  /** For the chain's place. */
  readonly pieces: readonly Piece[];
  /** For the module's top level. */
  readonly hoisted: string;
}

const block = (lines: readonly string[], indent: string): string =>
  lines.map((line) => `\n${indent}  ${line},`).join("") + (lines.length ? `\n${indent}` : "");

/** The properties of a compiled chain that say how to run it and read its rows. */
export function queryProperties(frame: Frame, statements: readonly PrintedStatement[], runtime: string): string[] {
  const columns = frame.columns.map(({ name, type, nullable }) => {
    const parts = [quoted(name), quoted(type.kind + (nullable ? "?" : ""))];
    // As text, since a field may be called `__proto__`.
    if (isNested(type) || type.kind === "decimal") parts.push(quoted(JSON.stringify(specOf({ type, nullable }))));
    return `[${parts.join(", ")}]`;
  });
  const groups = groupColumns(frame).map(
    ({ name, type }) => `[${quoted(name)}, ${type.kind === "enum" ? quotedList(type.labels) : quoted(type.kind)}]`,
  );
  return [
    `columns: [${columns.join(", ")}]`,
    ...(frame.groups.length ? [`split: ${runtime}.splitBy([${groups.join(", ")}])`] : []),
    ...(frame.write ? ["writes: true"] : []),
    `decode: ${decoderCode(frame.columns, runtime, "    ")}`,
    `sql: {${block(
      statements.map((each) => `${each.dialect.name}: ${statementCode(each, runtime)}`),
      "    ",
    )}}`,
  ];
}

function pagingCode({ paging, cursor }: NonNullable<Frame["page"]>, locate: (span: Span) => string): string {
  if (!cursor) return dataCode(paging);
  const label = `\`${excerpt(cursor.span)}\` at ${locate(cursor.span)}`;
  return dataCode({ ...paging, cursor: { slot: cursor.slot, label } });
}

/**
 * A function and a `var` exist before the module's first line runs, so they can stand at its end, where they move no
 * line of the user's, and they also work within a cycle of imports. The `var` is filled by the first call.
 */
export function emitChain(
  { span, frame, parameters, statements, importedChains }: ChainToEmit,
  names: Names,
  locate: (span: Span) => string,
  body = queryProperties(frame, statements, names.runtime),
): EmittedChain {
  const { runtime, make, compiled } = names;
  const { pieces, parameters: inputs, access } = argumentsOf(parameters.slots);
  const { locals, checks, values } = valuesCode({
    slots: parameters.slots,
    access,
    runtime,
    checksAt: `${compiled}.checks`,
    locate,
  });
  const properties = [
    `at: ${quoted(locate(span))}`,
    `fingerprint: ${quoted(parameters.fingerprint)}`,
    ...(checks.length ? [`checks: [${block(checks, "    ")}]`] : []),
    ...(frame.page ? [`paging: ${pagingCode(frame.page, locate)}`] : []),
    ...body,
  ];
  const sourceChecks = importedChains.map((source) => {
    const label = quoted(`\`${excerpt(source.span)}\` at ${locate(source.span)}`);
    return `  if (!${compiled}) ${runtime}.checkSource(() => ${source.code}, ${quoted(source.fingerprint)}, ${label});`;
  });
  const list = `[${block(values, "  ")}]`;
  const maker = `${runtime}.${frame.page ? "PagedChain" : "Chain"}`;
  const result = frame.plot ? `{ chain: ${compiled}, values: ${list} }` : `new ${maker}(${compiled}, ${list})`;
  const lines = [
    `var ${compiled};`,
    `function ${make}(${inputs.join(", ")}) {`,
    ...sourceChecks,
    `  ${compiled} ??= {${block(properties, "  ")}};`,
    ...(locals.length ? [`  let ${locals.join(", ")};`] : []),
    `  return ${result};`,
    "}",
  ];
  return { pieces: [`${make}(`, ...pieces, ")"], hoisted: lines.join("\n") };
}

/** All that is left of a definition is a way to reach what it takes from the JavaScript around it. */
export const emitDefine = (captures: readonly Syntax[]): Piece[] => [
  "[",
  ...captures.flatMap((capture, i) => [i ? ", () => (" : "() => (", keptOf(capture), ")"]),
  "]",
];
