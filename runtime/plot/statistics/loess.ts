// The loess that R fits by default: quadratic, with no rounds for robustness. As there, parabolas are fitted only at a
// few knots, and cubics join them. The method is that of Cleveland and Grosse, "Computational methods for local
// regression" (1991).
import { total } from "../data.js";
import { type Cluster, type LocalFit, localFit } from "./local-fit.js";

/** The knots part the rows until each stretch has at most this share of a neighbourhood. */
const STRETCH = 0.2;
/** The outer knots lie this share of the range beyond the rows. */
const MARGIN = 0.005;

/** The last row of the lower half of the rows `first` to `last`. It moves off a tie, to the nearest change of x. */
function middleOf(first: number, last: number, changes: readonly number[]): number {
  const middle = Math.floor((first + last) / 2);
  const above = changes.find((row) => row >= middle) ?? Infinity;
  const below = changes.findLast((row) => row < middle) ?? -Infinity;
  // R looks one up, one down, two up and so on, and stops at the first step that would leave the stretch.
  const room = last - middle - 1;
  if (above - middle <= middle - below) return above - middle <= room ? above : middle;
  return middle - below <= room ? below : middle;
}

function knotsOf(clusters: readonly Cluster[], rows: number, span: number): number[] {
  /** The last row of each cluster, counting from 1. */
  const changes: number[] = [];
  for (const { count } of clusters) changes.push((changes.at(-1) ?? 0) + count);
  const xOf = (row: number): number => clusters[changes.findIndex((last) => last >= row)]!.x;
  const most = Math.floor(rows * span * STRETCH);
  const within = (first: number, last: number, from: number, to: number): number[] => {
    if (last - first + 1 <= most || first >= last) return [];
    const middle = middleOf(first, last, changes);
    const knot = xOf(middle);
    if (knot === from || knot === to) return [];
    return [...within(first, middle, from, knot), knot, ...within(middle + 1, last, knot, to)];
  };
  const [low, high] = [xOf(1), xOf(rows)];
  const margin = MARGIN * Math.max(high - low, 1e-10 * Math.max(Math.abs(low), Math.abs(high)));
  return [low - margin, ...within(1, rows, low - margin, high + margin), high + margin];
}

/** Hermite's cubic through the values and slopes of the two knots around `place`, from those of each knot. */
function cubicAt(fits: readonly LocalFit[], place: number): (value: Reader, slope: Reader) => number {
  const next = Math.max(
    fits.findIndex((fit) => fit.place >= place),
    1,
  );
  const gap = fits[next]!.place - fits[next - 1]!.place;
  const u = (place - fits[next - 1]!.place) / gap;
  return (value, slope) =>
    (1 - u) ** 2 * ((1 + 2 * u) * value(next - 1) + u * gap * slope(next - 1)) +
    u ** 2 * ((3 - 2 * u) * value(next) + (u - 1) * gap * slope(next));
}

type Reader = (knot: number) => number;

/** The paper's approximations to the two traces that give a quadratic fit in one variable its degrees of freedom. */
const TRACE_TERMS = [
  [0.1611761, 0.3091323, 0.4401023],
  [0.207567, 0.2822574, 0.2369957],
] as const;

/** What R multiplies their exponent by, measured at each 0.05 of `z`. */
const CORRECTIONS = [
  0.942, 1.087, 1.119, 1.072, 1.027, 0.987, 0.96, 0.953, 0.94, 0.938, 0.939, 0.942, 0.95, 0.961, 0.975, 0.994, 1.021,
  1.04, 1.04, 1.023, 0.996,
];

function correctionAt(z: number): number {
  const place = z * (CORRECTIONS.length - 1);
  const [below, above] = [CORRECTIONS[Math.floor(place)]!, CORRECTIONS[Math.ceil(place)]!];
  return below + (above - below) * (place % 1);
}

function residualTraces(rows: number, trace: number): number[] {
  const least = Math.sqrt(3 / rows);
  const z = Math.min(Math.max((Math.sqrt(3 / trace) - least) / (1 - least), 0), 1);
  return TRACE_TERMS.map(([a, b, c]) => rows - trace * Math.exp(a * z ** b * (1 - z) ** c * correctionAt(z)));
}

export interface Curve {
  /** False if some neighbourhood has too few values of x for a parabola. */
  readonly isDetermined: boolean;
  /** Of the residuals. Too few rows leave none. */
  readonly degreesOfFreedom: number;
  readonly at: (place: number) => { readonly value: number; readonly standardError: number };
}

/** `clusters` are in the order of x, and at least two. `span` is the share of the rows that each parabola sees. */
export function loess(clusters: readonly Cluster[], span: number): Curve {
  const rows = total(clusters.map(({ count }) => count));
  const wanted = Math.floor(rows * span + 1e-5);
  const fits = knotsOf(clusters, rows, span).map((knot) => localFit(clusters, knot, wanted));
  const applied = (weights: readonly number[]): number =>
    total(clusters.map(({ y, count }, i) => weights[i]! * count * y));
  const values = fits.map(({ value }) => applied(value));
  const slopes = fits.map(({ slope }) => applied(slope));
  const valueAt = (place: number): number =>
    cubicAt(fits, place)(
      (knot) => values[knot]!,
      (knot) => slopes[knot]!,
    );
  /** What one row of a cluster adds to the curve at `place`. */
  const weightsAt = (place: number): ((cluster: number) => number) => {
    const cubic = cubicAt(fits, place);
    return (i) =>
      cubic(
        (knot) => fits[knot]!.value[i]!,
        (knot) => fits[knot]!.slope[i]!,
      );
  };

  const trace = total(clusters.map(({ x, count }, i) => count * weightsAt(x)(i)));
  const [first, second] = residualTraces(rows, trace) as [number, number];
  const variance = total(clusters.map(({ x, y, count, squares }) => squares + count * (y - valueAt(x)) ** 2)) / first;
  return {
    isDetermined: fits.every(({ isDetermined }) => isDetermined),
    degreesOfFreedom: first > 0 ? first ** 2 / second : 0,
    at(place) {
      const weightOf = weightsAt(place);
      const spread = total(clusters.map(({ count }, i) => count * weightOf(i) ** 2));
      return { value: valueAt(place), standardError: Math.sqrt(variance * spread) };
    },
  };
}
