// Exact decimal arithmetic on bigints.

/** `units` over 10 to the power `scale`. */
export interface Exact {
  readonly units: bigint;
  readonly scale: number;
}

/** A cell of a decimal column: text, or a number if the column's type in the database is NUMERIC. */
export type DecimalCell = string | number | bigint;

export type Rounding = "half" | "floor" | "ceil" | "trunc";

const tenTo = (power: number): bigint => 10n ** BigInt(power);

/** Most cells are spelled like this, and short enough for a number to hold their digits. */
const SHORT = /^-?\d{1,9}\.\d{1,6}$/;

export function tryParse(cell: DecimalCell): Exact | undefined {
  if (typeof cell === "bigint") return { units: cell, scale: 0 };
  if (typeof cell === "string" && SHORT.test(cell)) {
    const scale = cell.length - cell.indexOf(".") - 1;
    return { units: BigInt(Math.round(Number(cell) * 10 ** scale)), scale };
  }
  const match = /^ *([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d\d?))? *$/i.exec(String(cell));
  if (!match) return undefined;
  const [, sign, whole, fraction = "", exponent = 0] = match;
  const scale = fraction.length - Number(exponent);
  return { units: BigInt(`${sign}${whole}${fraction}`) * tenTo(Math.max(-scale, 0)), scale: Math.max(scale, 0) };
}

export function parse(cell: DecimalCell): Exact {
  const value = tryParse(cell);
  if (!value) throw new Error("A column that is declared decimal holds something that is not a number.");
  return value;
}

/** With no trailing zeros past `minScale` digits after the point. */
export function spell({ units, scale }: Exact, minScale = 0): string {
  const digits = String(units < 0n ? -units : units).padStart(scale + 1, "0");
  const point = digits.length - scale;
  let end = digits.length;
  while (end > point && digits[end - 1] === "0") end--;
  const fraction = digits.slice(point, end).padEnd(minScale, "0");
  return (units < 0n ? "-" : "") + digits.slice(0, point) + (fraction && `.${fraction}`);
}

/** The units of both at one scale, and that scale. */
export function aligned(a: Exact, b: Exact): [bigint, bigint, number] {
  if (a.scale === b.scale) return [a.units, b.units, a.scale];
  const scale = Math.max(a.scale, b.scale);
  return [a.units * tenTo(scale - a.scale), b.units * tenTo(scale - b.scale), scale];
}

export function add(a: Exact, b: Exact): Exact {
  const [x, y, scale] = aligned(a, b);
  return { units: x + y, scale };
}

export function round({ units, scale }: Exact, digits: number, mode: Rounding): Exact {
  if (digits >= scale) return { units, scale };
  const step = tenTo(Math.min(scale - digits, 2_000));
  const rest = units % step;
  const away = { half: 2n * (rest < 0n ? -rest : rest) >= step, floor: rest < 0n, ceil: rest > 0n, trunc: false }[mode];
  return { units: units - rest + (away ? (rest < 0n ? -step : step) : 0n), scale };
}
