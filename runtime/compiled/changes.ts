// The checks of `update(!!changes, { $only })`, whose object often comes straight from a request.
import { fail } from "../contract/errors.js";
import { type Check, isA, refuse } from "./checks.js";

/** A column called "constructor" must not pick up what every object inherits. */
const changeIn = (changes: unknown, name: string): unknown =>
  name in Object.prototype && !Object.hasOwn(changes as object, name)
    ? undefined
    : (changes as Record<string, unknown>)[name];

/** 1 if the object sets any of the columns. It must have no other property. */
export const checkChanges =
  (names: readonly string[]): Check<number> =>
  (changes, label) => {
    // A Map or a FormData has no properties, and would change nothing without a word.
    if (!isA(changes, "Object")) refuse(changes, label, "an object");
    for (const key in changes as object) {
      if (names.includes(key)) continue;
      fail("BAD_VALUE", `${label} has ${JSON.stringify(key)}, which is not among $only: ${names.join(", ")}.`);
    }
    return Number(names.some((name) => changeIn(changes, name) !== undefined));
  };

/** 1 if the object sets this column. */
export const hasChange =
  (name: string): Check<number> =>
  (changes) =>
    Number(changeIn(changes, name) !== undefined);

/** The column's new value. Without one it gives null, which no statement then binds. */
export const checkChange =
  (name: string, check: Check): Check =>
  (changes, label) => {
    const value = changeIn(changes, name);
    return value === undefined ? null : check(value, `${JSON.stringify(name)} of ${label}`);
  };
