// The reads that are timed, with their inputs.
import { dice } from "../support/dice.js";
import { ORDERS_PER_CUSTOMER, STATUSES } from "../support/seed.js";

export const ORDERS = 100_000;

const roll = dice(1_000_003);
const inputsOf = (length, make) => Array.from({ length }, (_, index) => make(index));
const anyCustomer = () => 1 + roll(ORDERS / ORDERS_PER_CUSTOMER);

/** The bits of `combination` say which filters are given. */
function searchOf(combination) {
  const given = (bit, value) => (combination & (1 << bit) ? value : undefined);
  return {
    after: given(0, 1 + roll(ORDERS / 2)),
    status: given(1, STATUSES[roll(4)]),
    since: given(2, `2022-0${1 + roll(9)}-15`),
    leastQuantity: given(3, 2 + roll(3)),
    leastCents: given(4, 1000 + roll(9000)),
    mostCents: given(5, 60_000 + roll(60_000)),
  };
}

export const WORK = {
  lookup: ["Lookup by key", inputsOf(64, () => 1 + roll(ORDERS))],
  summary: ["Summary of 50 rows", inputsOf(64, anyCustomer)],
  joinWindow: ["Join with a window", inputsOf(32, anyCustomer)],
  search: ["Six optional filters", inputsOf(64, searchOf)],
  fetchMany: ["10,000 rows", inputsOf(2, () => roll(ORDERS - 10_000))],
};
