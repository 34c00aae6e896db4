// The code that replaces a chain that ends in a plot: a `Figure`, whose layers' queries share one list of values.
import { excerpt, type Span } from "../diagnostics/diagnostic.js";
import { planOf } from "../plot/index.js";
import type { Figure } from "../plot/model.js";
import { framesOf } from "../plot/queries/index.js";
import type { Frame } from "../resolve/frame.js";
import type { Parameters } from "../resolve/parameters.js";
import { type ChainToEmit, emitChain, type EmittedChain, queryProperties } from "./chain.js";
import { type Names, propertyKey, quoted } from "./javascript.js";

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

/** The chain's `statements` are those of the first query, for each dialect, then those of the next. */
export function emitPlot(
  chain: ChainToEmit,
  queries: readonly PlotQuery[],
  names: Names,
  locate: (span: Span) => string,
): EmittedChain {
  const figure = chain.frame.plot!.figure!;
  const dialects = chain.statements.length / queries.length;
  const layers = figure.layers.map((): string[] => []);
  queries.forEach(({ layer, role, frame, span }, i) => {
    const own = queryProperties(frame, chain.statements.slice(i * dialects, (i + 1) * dialects), names.runtime);
    layers[layer]!.push(`${role}: { at: ${quoted(locate(span))}, fingerprint: "", ${own.join(", ")} }`);
  });
  const rules = figure.rules.map(({ slot, rule, span }) => [slot, rule, `\`${excerpt(span)}\` at ${locate(span)}`]);
  return emitChain(chain, names, locate, [
    `rules: ${literalCode(rules)}`,
    `queries: [${layers.map((roles) => `{ ${roles.join(", ")} }`).join(", ")}]`,
    `plot: ${literalCode(planOf(figure, locate))}`,
  ]);
}
