// A parabola through the rows near one place, by least squares with weights that fall with the distance.
import { total } from "../data.js";

/** Rows that have one x, or nearly so. */
export interface Cluster {
  readonly x: number;
  readonly count: number;
  /** The mean of their y, and the sum of its squared deviations from that. */
  readonly y: number;
  readonly squares: number;
}

/** What one row of each cluster adds to the parabola's value and to its slope, for each unit of its y. */
export interface LocalFit {
  readonly place: number;
  readonly value: readonly number[];
  readonly slope: readonly number[];
  /** Whether it saw the three values of x that a parabola takes. */
  readonly isDetermined: boolean;
}

/** The distance within which the nearest `wanted` rows lie. A row at that distance has no weight. */
function reachOf(clusters: readonly Cluster[], place: number, wanted: number): number {
  const near = clusters.map(({ x, count }) => ({ distance: Math.abs(x - place), count }));
  near.sort((a, b) => a.distance - b.distance);
  const nearest = near[0]!.distance;
  let rows = 0;
  for (const { distance, count } of near) {
    rows += count;
    // If all of those rows were equally far, none would count. R gives up there; this looks further.
    if (rows >= wanted && distance > nearest) return distance;
  }
  return 2 * nearest;
}

const dot = (a: readonly number[], b: readonly number[]): number => total(a.map((each, i) => each * b[i]!));

function rotate(vectors: number[][], i: number, j: number, angle: number): void {
  const [a, b] = [vectors[i]!, vectors[j]!];
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  vectors[i] = a.map((each, k) => cos * each + sin * b[k]!);
  vectors[j] = b.map((each, k) => cos * each - sin * a[k]!);
}

const PAIRS = [
  [0, 1],
  [0, 2],
  [1, 2],
] as const;
/** Three columns settle in about four. */
const MOST_SWEEPS = 30;
/** A direction whose squared length is below this is rounding. The columns have a length of 1. */
const NEGLIGIBLE = 1e-26;

/**
 * The rows of the pseudoinverse of three columns, by Jacobi's rotations. With fewer than three different values of x
 * many parabolas fit, and this picks the one that R does.
 */
function pseudoinverse(given: readonly number[][]): number[][] {
  const columns = [...given];
  const turns = [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ];
  let isSettled = false;
  for (let sweep = 0; sweep < MOST_SWEEPS && !isSettled; sweep++) {
    isSettled = true;
    for (const [i, j] of PAIRS) {
      const [a, b] = [dot(columns[i]!, columns[i]!), dot(columns[j]!, columns[j]!)];
      const shared = dot(columns[i]!, columns[j]!);
      if (Math.min(a, b) < NEGLIGIBLE || Math.abs(shared) <= 1e-14 * Math.sqrt(a * b)) continue;
      const angle = Math.atan2(2 * shared, a - b) / 2;
      rotate(columns, i, j, angle);
      rotate(turns, i, j, angle);
      isSettled = false;
    }
  }
  const squares = columns.map((column) => dot(column, column));
  const kept = [0, 1, 2].filter((k) => squares[k]! >= NEGLIGIBLE);
  return [0, 1, 2].map((term) =>
    given[0]!.map((_, row) => total(kept.map((k) => (turns[k]![term]! * columns[k]![row]!) / squares[k]!))),
  );
}

/** The fit at `place` to the nearest `wanted` rows. */
export function localFit(clusters: readonly Cluster[], place: number, wanted: number): LocalFit {
  const reach = reachOf(clusters, place, wanted);
  const offsets = clusters.map(({ x }) => (x - place) / reach);
  const tricube = (offset: number): number => Math.max(1 - Math.abs(offset) ** 3, 0) ** 3;
  const roots = clusters.map(({ count }, i) => Math.sqrt(count * tricube(offsets[i]!)));
  const columns = [0, 1, 2].map((power) => roots.map((root, i) => root * offsets[i]! ** power));
  const lengths = columns.map((column) => Math.sqrt(dot(column, column)) || 1);
  const inverse = pseudoinverse(columns.map((column, k) => column.map((each) => each / lengths[k]!)));
  const perRow = (term: number, unit: number): number[] =>
    inverse[term]!.map((each, i) => (each * roots[i]!) / (lengths[term]! * unit * clusters[i]!.count));
  return { place, value: perRow(0, 1), slope: perRow(1, reach), isDetermined: roots.filter(Boolean).length >= 3 };
}
