import type { DataHole, SlotHole } from "../contract/figure.js";
import { convert } from "../contract/plot-settings.js";
import type { Value } from "../contract/statement.js";

function valueOf({ $slot, options, as, times }: SlotHole, values: readonly Value[]): unknown {
  const given = values[$slot];
  // The values within a `when` that does not hold are null.
  if (given === null) return undefined;
  const value = options ? options[given as number] : times ? (given as number) * times : given;
  return as ? convert(as, value) : value;
}

/** A copy of `template` with its holes filled. A property whose hole gets nothing is left out. */
export function fillHoles(
  template: unknown,
  values: readonly Value[],
  data: ReadonlyMap<string, unknown> = new Map(),
): unknown {
  const fill = (part: unknown): unknown => {
    if (part === null || typeof part !== "object") return part;
    if (Array.isArray(part)) return part.map(fill);
    if ("$slot" in part) return valueOf(part as SlotHole, values);
    if ("$data" in part) return data.get((part as DataHole).$data);
    const entries = Object.entries(part).map(([key, value]) => [key, fill(value)] as const);
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  };
  return fill(template);
}
