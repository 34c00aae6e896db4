/** Gives whole numbers from 0 up to a bound, by the Lehmer generator. */
export function dice(state) {
  return (bound) => Math.floor(((state = (state * 48_271) % 2_147_483_647) / 2_147_483_647) * bound);
}

/** What `make` gives for each number from 1 to `length`. */
export const listOf = (length, make) => Array.from({ length }, (_, index) => make(index + 1));
