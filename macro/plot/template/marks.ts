// The marks that draw each kind of layer, with ggplot2's defaults.
import { type Axis, GROUP_FIELD, type Json, type JsonObject } from "../../../runtime/contract/figure.js";
import { AXES } from "../aesthetics.js";
import type { Drawing } from "../part.js";
import { mark, type Pen, together, type Traits } from "./pen.js";
import { boxedText, text } from "./text.js";

const INK = "#333333";
const BAR = "#595959";
const THIN = 1.4;

const at = (pen: Pen): Traits => together(pen.along("x"), pen.along("y"));
const orient = (pen: Pen, axis: Axis = "y"): JsonObject => ({
  orient: pen.channel(axis) === "y" ? "vertical" : "horizontal",
});

const stroke = (pen: Pen, color: Json = "black", width = THIN): Traits =>
  together(
    pen.look("color", "color", "color", color),
    pen.look("size", "strokeWidth", "strokeWidth", width),
    pen.look("linewidth", "strokeWidth", "strokeWidth"),
    pen.look("linetype", "strokeDash", "strokeDash"),
  );

const opacity = (pen: Pen): Traits => pen.look("alpha", "opacity", "opacity", 1);
const lines = (pen: Pen, color?: string): Traits => together(stroke(pen, color), opacity(pen));

/** As in ggplot2, alpha fades the inside of a shape, and not its outline. */
const inside = (pen: Pen, fill: string, alpha = 1): Traits =>
  together(pen.look("fill", "fill", "fill", fill), pen.look("alpha", "fillOpacity", "fillOpacity", alpha), {
    mark: { opacity: 1 },
  });

/** On a mark that is not `filled`, Vega-Lite's colour channel is the outline, as ggplot2's is. */
const shape = (pen: Pen, fill: string, outline?: string): Traits =>
  together(
    inside(pen, fill),
    outline || pen.has("color") ? together(stroke(pen, outline), { mark: { filled: false } }) : {},
  );

function points(pen: Pen): Traits {
  const colors = pen.has("fill")
    ? together(pen.look("fill", "fill", "fill"), pen.look("color", "color", "color", "black"), {
        mark: { filled: false, strokeWidth: 0.7 },
      })
    : together(pen.look("color", "color", "color", "black"), { mark: { filled: true } });
  return together(
    mark("point"),
    at(pen),
    colors,
    opacity(pen),
    pen.look("size", "size", "size", 28),
    pen.look("shape", "shape", "shape"),
    pen.tooltip(),
  );
}

/** A path has one tooltip, so unseen points carry those of its rows, unless a layer of points does. */
const hoverPoints = (pen: Pen, place: Traits): Traits[] =>
  pen.figure.layers.some(({ geom }) => geom.drawing === "point")
    ? []
    : [
        together(
          mark("point", { opacity: 0, filled: true, size: 80 }),
          place,
          pen.tooltip(pen.layer.stat === "bin" ? ["x", "count"] : []),
        ),
      ];

const STEPS: Readonly<Record<string, string>> = { hv: "step-after", vh: "step-before", mid: "step" };

/** A path has one colour and one width. Where they change along it, each piece is a mark of its own. */
function pieces(pen: Pen, direction: string | undefined): Traits[] {
  const window = AXES.map((axis) => ({ op: "lead", field: pen.field(axis, axis), as: `_next_${axis}` }));
  const transform = [{ window, groupby: [GROUP_FIELD] }, { filter: "isValid(datum._next_x)" }];
  const next = pen.making({ xend: "_next_x", yend: "_next_y" });
  const piece = (...place: Traits[]): Traits =>
    together(mark("rule", { strokeCap: "round" }), { transform }, ...place, lines(pen), pen.tooltip());
  const [across, up] = [next.along("x", "x", "xend"), next.along("y", "y", "yend")];
  if (!direction) return [piece(across, up)];
  const [y, x] = direction === "vh" ? ["yend", "x"] : ["y", "xend"];
  return [piece(across, next.along("y", y)), piece(next.along("x", x), up)];
}

function path(pen: Pen, direction?: string): Traits[] {
  const { mapped, groups } = pen.layer;
  const varies = ["color", "alpha", "size", "linewidth"].some((name) => mapped.has(name) && !groups.includes(name));
  if (varies) return pieces(pen, direction);
  const upright =
    pen.channel("x") === "x" || direction === "mid" ? direction : direction && (direction === "hv" ? "vh" : "hv");
  const line = mark("line", { interpolate: upright && STEPS[upright], strokeJoin: "round" });
  return [together(line, at(pen), pen.paths, lines(pen), pen.tooltip([], true)), ...hoverPoints(pen, at(pen))];
}

const band = (pen: Pen): Traits =>
  together(mark("area", orient(pen)), pen.along("x"), pen.along("y", "ymin", "ymax"), pen.paths, pen.tooltip([], true));
const top = (pen: Pen): Traits => together(pen.along("x"), pen.along("y", "ymax"));
/** Stacking gives an area points that no row stands behind. */
const measured = (pen: Pen): Traits =>
  pen.variable("y") ? { transform: [{ filter: `isValid(datum['${pen.variable("y")}'])` }] } : {};
const box = (pen: Pen, low = "ymin", high = "ymax"): Traits =>
  together(pen.along("x", "xmin", "xmax"), pen.along("y", low, high));

function boxplot(pen: Pen): Traits[] {
  const tooltip = pen.tooltip(["ymax", "upper", "middle", "lower", "ymin", "count"]);
  const whisker = (from: string, to: string): Traits =>
    together(mark("rule"), pen.along("x"), pen.along("y", from, to), stroke(pen, INK), tooltip);
  const flat = pen.making({ outlier: "outlier" });
  const outliers = together(
    mark("point", { filled: true, size: 28, opacity: 1 }),
    { transform: [{ flatten: ["outliers"], as: ["outlier"] }] },
    pen.along("x"),
    flat.along("y", "outlier"),
  );
  return [
    together(mark("rect"), box(pen, "lower", "upper"), shape(pen, "white", INK), tooltip),
    whisker("ymin", "lower"),
    whisker("upper", "ymax"),
    together(
      mark("rule"),
      pen.along("x", "xmin", "xmax"),
      pen.along("y", "middle"),
      stroke(pen, INK, 2 * THIN),
      tooltip,
    ),
    together(outliers, pen.look("color", "color", "color", INK), flat.tooltip(["outlier"])),
  ];
}

function smooth(pen: Pen): Traits[] {
  const line = together(mark("line"), at(pen), pen.paths, stroke(pen, "#3366ff", 2 * THIN), pen.tooltip([], true));
  return pen.layer.settings.se === false ? [line] : [together(band(pen), inside(pen, "#999999", 0.4)), line];
}

const rule = (pen: Pen, ...place: Traits[]): Traits => together(mark("rule"), ...place, lines(pen), pen.tooltip());

export const MARKS: Readonly<Record<Drawing, (pen: Pen) => Traits[]>> = {
  point: (pen) => [points(pen)],
  text,
  label: boxedText,
  line: (pen) => path(pen),
  step: (pen) => path(pen, (pen.layer.settings.direction as string | undefined) ?? "hv"),
  area: (pen) => [together(band(pen), shape(pen, INK)), ...hoverPoints(pen, together(top(pen), measured(pen)))],
  density: (pen) => [
    ...(pen.has("fill") ? [together(band(pen), inside(pen, INK))] : []),
    together(mark("line"), top(pen), pen.paths, stroke(pen), pen.tooltip([], true)),
  ],
  bar(pen) {
    const computed = { bin: ["xmin", "xmax", "count"], count: ["count"] }[pen.layer.stat as string];
    return [together(mark("bar", orient(pen)), box(pen), shape(pen, BAR), pen.tooltip(computed))];
  },
  rect(pen) {
    const computed = pen.layer.stat === "bin2d" ? ["xmin", "xmax", "ymin", "ymax", "count"] : [];
    return [together(mark("rect"), box(pen), shape(pen, BAR), pen.tooltip(computed))];
  },
  boxplot,
  violin: (pen) => [
    together(
      mark("area", orient(pen, "x")),
      pen.along("x", "xmin", "xmax"),
      pen.along("y"),
      pen.paths,
      shape(pen, "white", INK),
      pen.tooltip([], true),
    ),
  ],
  smooth,
  segment: (pen) => [
    rule(
      pen,
      ...AXES.map((axis) => pen.along(axis, axis, pen.layer.mapped.has(`${axis}end`) ? `${axis}end` : undefined)),
    ),
  ],
  errorbar: (pen) => [
    rule(pen, pen.along("x"), pen.along("y", "ymin", "ymax")),
    ...["ymin", "ymax"].map((end) => rule(pen, pen.along("x", "xmin", "xmax"), pen.along("y", end))),
  ],
  slope: (pen) => [rule(pen, pen.along("x", "x", "xend"), pen.along("y", "y", "yend"))],
  rule: (pen) => [
    rule(pen, pen.layer.mapped.has("xintercept") ? pen.along("x", "xintercept") : pen.along("y", "yintercept")),
  ],
};
