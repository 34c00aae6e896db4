/** The search's optional filters: the key in its input, the column, and the comparison. */
export const FILTERS = [
  ["after", "id", ">"],
  ["status", "status", "="],
  ["since", "ordered_on", ">="],
  ["leastQuantity", "quantity", ">="],
  ["leastCents", "total_cents", ">="],
  ["mostCents", "total_cents", "<="],
];

/** Finds the statement for a search, and has `prepare` make one the first time that a set of filters is given. */
export function statementPerCombination(prepare) {
  const statements = [];
  return (by) => {
    const combination =
      (by.after ? 1 : 0) |
      (by.status ? 2 : 0) |
      (by.since ? 4 : 0) |
      (by.leastQuantity ? 8 : 0) |
      (by.leastCents ? 16 : 0) |
      (by.mostCents ? 32 : 0);
    return (statements[combination] ??= prepare(
      FILTERS.filter(([key]) => by[key]),
      combination,
    ));
  };
}
