// Spells a layer's places, looks and tooltips in Vega-Lite, whichever way up the layer and the plot stand.
import { type Axis, GROUP_FIELD, type Json, type JsonObject } from "../../../runtime/contract/figure.js";
import { isNumeric, isTemporal } from "../../plan/types.js";
import { AXES, turned } from "../aesthetics.js";
import type { Fields } from "../fields.js";
import type { Figure, Layer, Scale } from "../model.js";
import { axisDefinition, converted, legendDefinition } from "./guides.js";

/** Some of a mark's properties and channels. */
export interface Traits {
  readonly mark?: JsonObject;
  readonly encoding?: JsonObject;
  readonly transform?: readonly JsonObject[];
}

export const together = (...all: readonly Traits[]): Required<Traits> => ({
  mark: Object.assign({}, ...all.map(({ mark }) => mark)) as JsonObject,
  encoding: Object.assign({}, ...all.map(({ encoding }) => encoding)) as JsonObject,
  transform: all.flatMap(({ transform = [] }) => transform),
});

const TIME_FORMATS: Readonly<Record<string, string>> = { date: "%Y-%m-%d", timestamp: "%Y-%m-%d %H:%M:%S" };

/** A time as text. Only a time unit makes Vega-Lite spell it in UTC, and a binned one drops nothing. */
const timeText = (format: Json): JsonObject => ({
  type: "temporal",
  format,
  timeUnit: "binnedutcyearmonthdatehoursminutesseconds",
});

/** How a layer's labels are spelled, unless they are shown as they are. */
export function labelFormat({ mapped, settings: { format } }: Layer): Json | undefined {
  const { type } = mapped.get("label")!.expr;
  if (isTemporal(type)) return format ?? TIME_FORMATS[type.kind];
  if (type.kind === "real") return format ?? ".7~r";
  return isNumeric(type) ? format : undefined;
}

export const mark = (type: string, properties: JsonObject = {}): Traits => ({ mark: { type, ...properties } });

export class Pen {
  constructor(
    readonly figure: Figure,
    readonly layer: Layer,
    private readonly fields: Fields,
    /** Fields that a transform of Vega's makes. */
    private readonly made: Readonly<Record<string, string>> = {},
  ) {}

  making(made: Readonly<Record<string, string>>): Pen {
    return new Pen(this.figure, this.layer, this.fields, made);
  }

  /** The axis of the picture that one of the upright layer's lies along. */
  channel(axis: Axis): Axis {
    return turned(axis, this.layer.flipped !== Boolean(this.figure.coordFlip));
  }

  scale(axis: Axis): Scale {
    return this.figure.scales.get(turned(axis, this.layer.flipped))!;
  }

  variable(column: string): string | undefined {
    return this.fields.variables.find((each) => each.column === column)?.fields[0];
  }

  /** The field that holds a value, or on an axis of categories, its category. */
  field(axis: Axis, name: string): string {
    const computed = this.fields.outputs[name];
    return (
      this.made[name] ??
      (computed && this.scale(axis).kind !== "discrete" ? computed : this.variable(computed ? axis : name)!)
    );
  }

  /** What Vega-Lite calls the scale of an axis. */
  private scaleName(axis: Axis): string {
    const caption = this.figure.labels.get("caption");
    return `${caption ? "concat_0_" : ""}${this.scale(axis).freeBy ? "child_" : ""}${this.channel(axis)}`;
  }

  private end(axis: Axis, name: string, suffix: "" | "2"): Traits {
    const [scale, direction] = [this.scale(axis), this.channel(axis)];
    const channel = direction + suffix;
    const edge = this.layer.mapped.get(name)?.edge;
    if (edge) {
      const isFar = (edge === 1) !== Boolean(scale.reverse);
      return { encoding: { [channel]: { value: direction === "x" ? (isFar ? "width" : 0) : isFar ? 0 : "height" } } };
    }
    const isDiscrete = scale.kind === "discrete";
    const shared = suffix
      ? { bandPosition: isDiscrete ? 0.5 : undefined }
      : { ...axisDefinition(this.figure, scale, direction), stack: isDiscrete ? undefined : null };
    const encoding = { [channel]: { field: this.field(axis, name), ...shared } };
    const offset = isDiscrete && this.fields.outputs[name];
    if (!offset) return { encoding };
    const expr = `${direction === "y" ? "-" : ""}datum.${offset} * bandwidth('${this.scaleName(axis)}')`;
    return { encoding, mark: { [`${channel}Offset`]: { expr } } };
  }

  /** A place on an axis, or with `to`, a stretch of it. */
  along(axis: Axis, from: string = axis, to?: string): Traits {
    if (to === undefined) return this.end(axis, from, "");
    // Only the first of the two channels can carry the scale.
    const [first, second] = this.layer.mapped.get(from)?.edge ? [to, from] : [from, to];
    return together(this.end(axis, first, ""), this.end(axis, second, "2"));
  }

  /** A channel for an aesthetic if it is mapped, and the mark's own property if it is set or has a default. */
  look(aesthetic: string, channel: string, property: string, fallback?: Json, range?: Json): Traits {
    const shade = aesthetic === "fill" ? this.layer.shade : undefined;
    const scale = shade ? this.figure.scales.get("fill") : this.layer.mapped.get(aesthetic)?.scale;
    const field = shade ? this.fields.outputs[shade] : this.variable(aesthetic);
    const value = this.layer.settings[aesthetic] ?? fallback;
    return {
      mark: value === undefined ? {} : { [property]: value },
      encoding: scale && field ? { [channel]: { field, ...legendDefinition(this.figure, scale, range) } } : {},
    };
  }

  has(aesthetic: string): boolean {
    return this.layer.settings[aesthetic] !== undefined || this.layer.mapped.get(aesthetic)?.scale !== undefined;
  }

  /** One path for each group, through its rows in the order that `draw` gave them. */
  get paths(): Traits {
    return { mark: { order: false }, encoding: { detail: { field: GROUP_FIELD, type: "nominal" } } };
  }

  private tip(field: string, title: Json, kind: string): JsonObject {
    const format = TIME_FORMATS[kind];
    const plain = { type: kind === "number" ? "quantitative" : "nominal" };
    return { field, title: converted(title, "tooltip"), ...(format ? timeText(format) : plain) };
  }

  /** Shows the mapped columns, and these computed values. With `ofGroup`, only the columns that a whole path shares. */
  tooltip(computed: readonly string[] = [], ofGroup = false): Traits {
    const { mapped, groups, flipped } = this.layer;
    const variables = this.fields.variables.filter(({ column }) => !ofGroup || groups.includes(column));
    const tips = variables.map(({ column, fields: [field] }) => {
      const { title, expr, scale } = mapped.get(column)!;
      const isValue = isTemporal(expr.type) || (isNumeric(expr.type) && scale?.kind === "number");
      return this.tip(field!, title, !isValue ? "discrete" : isTemporal(expr.type) ? expr.type.kind : "number");
    });
    for (const name of computed) {
      const axis =
        AXES.find((each) => name.startsWith(each)) ?? (["count", "density"].includes(name) ? undefined : "y");
      tips.push(
        this.tip(
          this.made[name] ?? this.fields.outputs[name]!,
          turned(name, flipped),
          axis ? this.scale(axis).kind : "number",
        ),
      );
    }
    const unique = [...new Map(tips.map((tip) => [tip.field, tip])).values()];
    return unique.length ? { encoding: { tooltip: unique } } : {};
  }

  get label(): Traits {
    const { type } = this.layer.mapped.get("label")!.expr;
    const format = labelFormat(this.layer);
    let text: JsonObject = { type: "nominal" };
    if (format !== undefined) text = isTemporal(type) ? timeText(format) : { type: "quantitative", format };
    return { encoding: { text: { field: this.variable("label"), ...text } } };
  }
}
