// Where a chain's steps meet a plot: it collects the parts, and resolves them when the chain ends.
import { fail, type Span } from "../diagnostics/diagnostic.js";
import { calledName, type Syntax } from "../read/syntax.js";
import type { Context, Extension } from "../resolve/context.js";
import type { Frame } from "../resolve/frame.js";
import { resolveFigure } from "./figure.js";
import { PLOT_PARTS } from "./parts/index.js";

/** The parts that `a + b + c` joins, if `syntax` is such a sum. */
const summands = (syntax: Syntax): Syntax[] | undefined =>
  syntax.kind === "binary" && syntax.operator === "+" ? [syntax.left, syntax.right] : undefined;

/** The frame with one more part of a plot, if `syntax` is one. */
function withPlotPart(context: Context, frame: Frame, syntax: Syntax): Frame | undefined {
  const name = syntax.kind === "name" ? syntax.name : calledName(syntax);
  const part = name === undefined ? undefined : PLOT_PARTS.get(name.replace("Colour", "Color"));
  if (!part) return undefined;
  const { parameters, guard } = context;
  // A part that is refused leaves the columns as they were, so that the other parts are still checked.
  const plot = context.attempt(() => {
    if (syntax.kind !== "call") return fail(syntax.span, `\`${name}\` must be called.`, `Write ${name}().`);
    const { span } = syntax;
    if (frame.write) fail(span, "A chain that writes cannot end in a plot.");
    if (frame.page) fail(span, "A chain with `page` cannot end in a plot.", "Use head(n) in its place.");
    if (name === "ggplot" && frame.plot) fail(span, "A chain has only one `ggplot`.");
    if (name !== "ggplot" && !frame.plot && !frame.uncertain) {
      fail(
        span,
        `\`${name}\` is a part of a plot, and no plot has begun.`,
        "Put ggplot({ x: ..., y: ... }) before it.",
      );
    }
    if (guard.length && !part.geom) fail(span, "Of the parts of a plot, only a layer can stand in a `when`.");
    const { data = frame, uses = [] } = frame.plot ?? {};
    return { data, uses: [...uses, { part, call: syntax, parameters, under: parameters.under, guard }] };
  });
  return { ...frame, plot: plot ?? frame.plot };
}

function refuseAfterPlot(frame: Frame, verb: string, span: Span): void {
  if (!frame.plot || verb === "when" || verb === "showQuery") return;
  fail(span, `\`${verb}\` cannot follow a plot.`, "Put it before ggplot(...), or give one layer its own $data.");
}

const withoutPlot = (frame: Frame, span: Span): Frame =>
  frame.plot
    ? fail(span, "This chain ends in a plot, so it has no rows to read.", "Use the chain that the plot is of.")
    : frame;

const finishPlot = (context: Context, frame: Frame): Frame =>
  frame.plot
    ? { ...frame, plot: { ...frame.plot, figure: context.attempt(() => resolveFigure(context, frame.plot!)) } }
    : frame;

export const PLOTS: Extension = {
  names: [...PLOT_PARTS.keys()],
  split: summands,
  apply: withPlotPart,
  checkVerb: refuseAfterPlot,
  asSource: withoutPlot,
  finish: finishPlot,
};
