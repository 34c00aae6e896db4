/** The shortest number that is this one at single precision: 0.1, and not 0.10000000149011612. */
export function shortest(single: number): number {
  let digits = 1;
  while (digits < 9 && Math.fround(Number(single.toPrecision(digits))) !== single) digits++;
  return Number(single.toPrecision(digits));
}
