// The code that replaces a chain that ends in a plot: a `Figure`, whose layers' queries share one list of values.
import { excerpt, type Span } from "../diagnostics/diagnostic.js";
import { planOf } from "../plot/index.js";
import type { Figure } from "../plot/model.js";
import { framesOf } from "../plot/queries/index.js";
import type { Frame } from "../resolve/frame.js";
import type { Parameters } from "../resolve/parameters.js";
import type { ChainToEmit, EmittedChain } from "./chain.js";
import { decoderCode } from "./decoder.js";
import { argumentsOf } from "./inputs.js";
import { type Names, propertyKey, quoted, quotedList } from "./javascript.js";
import { type PrintedStatement, statementCode } from "./statement.js";
import { valuesCode } from "./values.js";

export interface PlotQuery {
  readonly layer: number;
  readonly role: string;
  readonly frame: Frame;
  /** The layer's call. */
  readonly span: Span;
}

export const queriesOf = (figure: Figure, { slots }: Parameters): PlotQuery[] =>
  figure.layers.flatMap((each, layer) =>
    Object.entries(framesOf(figure, each, slots.length)).flatMap(([role, frame]: [string, Frame | undefined]) =>
      frame ? [{ layer, role, frame, span: each.span }] : [],
    ),
  );

function literalCode(value: unknown): string {
  if (typeof value === "string") return quoted(value);
  if (Array.isArray(value)) return `[${value.map(literalCode).join(", ")}]`;
  if (value === null || typeof value !== "object") return String(value);
  const entries = Object.entries(value).filter(([, each]) => each !== undefined);
  return `{ ${entries.map(([key, each]) => `${propertyKey(key)}: ${literalCode(each)}`).join(", ")} }`;
}

function queryCode(
  { frame: { columns } }: PlotQuery,
  statements: readonly PrintedStatement[],
  at: string,
  runtime: string,
): string {
  const described = columns.map(({ name, type, nullable }) => quotedList([name, type.kind + (nullable ? "?" : "")]));
  const sql = statements.map((each) => `${each.dialect.name}: ${statementCode(each, runtime)}`);
  const decode = decoderCode(columns, runtime, "      ");
  return `{ at: ${quoted(at)}, fingerprint: "", columns: [${described.join(", ")}], decode: ${decode}, sql: { ${sql.join(", ")} } }`;
}

/** `statements` has those of the first query, for each dialect, then those of the next. */
export function emitPlot(
  { span, frame, parameters, statements }: ChainToEmit,
  queries: readonly PlotQuery[],
  { runtime, make, compiled }: Names,
  locate: (span: Span) => string,
): EmittedChain {
  const figure = frame.plot!.figure!;
  const { slots, fingerprint } = parameters;
  const { pieces, parameters: inputs, access } = argumentsOf(slots);
  const { locals, checks, values } = valuesCode({ slots, access, runtime, checksAt: `${compiled}.checks`, locate });
  const dialects = statements.length / queries.length;
  const layers = figure.layers.map((): string[] => []);
  queries.forEach((query, i) => {
    const own = statements.slice(i * dialects, (i + 1) * dialects);
    layers[query.layer]!.push(`${query.role}: ${queryCode(query, own, locate(query.span), runtime)}`);
  });
  const rules = figure.rules.map(({ slot, rule, span: place }) => [
    slot,
    rule,
    `\`${excerpt(place)}\` at ${locate(place)}`,
  ]);
  const lines = [
    `var ${compiled};`,
    `function ${make}(${inputs.join(", ")}) {`,
    `  ${compiled} ??= {`,
    `    at: ${quoted(locate(span))}, fingerprint: ${quoted(fingerprint)}, checks: [${checks.join(", ")}], rules: ${literalCode(rules)},`,
    `    queries: [${layers.map((roles) => `{ ${roles.join(", ")} }`).join(", ")}],`,
    `    plot: ${literalCode(planOf(figure, locate))},`,
    "  };",
    ...(locals.length ? [`  let ${locals.join(", ")};`] : []),
    `  return { chain: ${compiled}, values: [${values.join(", ")}] };`,
    "}",
  ];
  return { pieces: [`${make}(`, ...pieces, ")"], hoisted: lines.join("\n") };
}
