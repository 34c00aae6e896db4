import type { Level, ScalePlan } from "../contract/figure.js";

const MILLISECONDS: Readonly<Record<string, number>> = { date: 86_400_000, timestamp: 1000 };

/** A value from the database, as JSON can hold it. */
export function levelOf(cell: unknown): Level {
  if (typeof cell === "bigint") return Number.isSafeInteger(Number(cell)) ? Number(cell) : String(cell);
  if (typeof cell === "number") return Number.isFinite(cell) ? cell : null;
  return typeof cell === "object" && cell !== null ? (cell as Date).toISOString() : ((cell ?? null) as Level);
}

/** Measures along a scale. A date counts in days and a timestamp in seconds, and every category is at 0. */
export class Ruler {
  readonly isDiscrete: boolean;
  private readonly unit: number | undefined;

  constructor(readonly plan: ScalePlan) {
    this.isDiscrete = plan.kind === "discrete";
    this.unit = MILLISECONDS[plan.kind];
  }

  measure(cell: unknown): number {
    if (this.isDiscrete || cell === undefined) return 0;
    return this.unit ? new Date(cell as string).getTime() / this.unit : Number(cell);
  }

  /** The measures that `expandLimits` puts on it. */
  get included(): number[] {
    return (this.plan.includes ?? []).flat().flatMap((value) => (value === null ? [] : [this.measure(value)]));
  }

  /** To where the scale puts a number. */
  forward(value: number): number {
    const { transform } = this.plan;
    return transform === "log10" ? Math.log10(value) : transform ? Math.sqrt(value) : value;
  }

  back(place: number): number {
    const { transform } = this.plan;
    return transform === "log10" ? 10 ** place : transform ? Math.max(place, 0) ** 2 : place;
  }

  moved(value: number, distance: number): number {
    return distance ? this.back(this.forward(value) + distance) : value;
  }

  /** The places of the two limits, for an end that has one, and otherwise of the rows' own end. */
  range(low: number, high: number): [number, number] {
    const [a, b] = [low, high].map((own, i) => {
      const limit = this.plan.limits?.[i] ?? null;
      return limit === null ? own : this.forward(this.measure(limit));
    }) as [number, number];
    return a <= b ? [a, b] : [b, a];
  }

  /** A measure, for the spec. */
  spell(value: number): Level {
    if (!Number.isFinite(value)) return null;
    if (!this.unit) return value + 0;
    return new Date(Math.round(value * this.unit))
      .toISOString()
      .replace(this.plan.kind === "date" ? "T00:00:00.000Z" : "", "");
  }

  /** A measure, as Vega's scales take it. */
  forVega(value: number): number {
    return this.unit ? Math.round(value * this.unit) : value;
  }

  /** A value from the database, for the spec. */
  show(cell: unknown): Level {
    return levelOf(this.plan.kind === "number" && cell !== null ? Number(cell) : cell);
  }
}
