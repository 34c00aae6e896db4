// The model writes a piece of a chain and works out its rows in one go. It gives a piece up when the piece does not
// fit the columns at hand, or when the language leaves its result open (a tie, a rounding error).

const SKIP = Symbol("skip");

export function need(condition) {
  if (!condition) throw SKIP;
  return condition;
}

/** The first result of `make` that is not given up, or undefined. */
export function attempt(tries, make) {
  for (let i = 0; i < tries; i++) {
    try {
      return make();
    } catch (error) {
      if (error !== SKIP) throw error;
    }
  }
}
