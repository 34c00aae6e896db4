// Checks of lists and objects. Each gives JSON text, which every driver can bind and every dialect can take apart.
// Within it a bigint, a decimal and an infinite number are strings, and bytes are "\x" and their hex, as in Postgres.
import { fail } from "../contract/errors.js";
import { type Check, checkText, isA, refuse } from "./checks.js";

/** Makes a check of a plain value give JSON text. */
export const inJson =
  (check: Check): Check<string> =>
  (value, label) => {
    const checked = check(value, label);
    if (ArrayBuffer.isView(checked)) return `"\\\\x${Buffer.from(checked).toString("hex")}"`;
    const lacksJsonForm = typeof checked === "bigint" || checked === Infinity || checked === -Infinity;
    return JSON.stringify(lacksJsonForm ? String(checked) : checked);
  };

function checkMember(value: unknown, label: string, check: Check<string>, nullable: boolean): string {
  if (value !== null) return check(value, label);
  return nullable ? "null" : fail("BAD_VALUE", `${label} is null. Give it a value, or declare it .nullable().`);
}

export const checkArray =
  (check: Check<string>, nullable: boolean): Check<string> =>
  (value, label) => {
    if (!Array.isArray(value)) refuse(value, label, "an array");
    const items = Array.from(value, (item, index) => checkMember(item, `Item [${index}] of ${label}`, check, nullable));
    return `[${items.join(",")}]`;
  };

export type FieldRule = readonly [name: string, check: Check<string>, nullable: boolean];

/** The value of a field, or null. A field called "constructor" must not pick up what every object inherits. */
export const ownField = (object: Readonly<Record<string, unknown>>, name: string): unknown =>
  Object.hasOwn(object, name) ? object[name] : null;

/** An object may leave out a nullable field. A property that is no field is an error, as it would be lost. */
export function checkStruct(rules: readonly FieldRule[]): Check<string> {
  const names = new Set(rules.map(([name]) => name));
  const keys = rules.map(([name]) => JSON.stringify(name));
  return (value, label) => {
    if (!isA(value, "Object")) refuse(value, label, "an object");
    const object = value as Record<string, unknown>;
    for (const key of Object.keys(object)) {
      if (names.has(key)) continue;
      const problem = `${label} has ${JSON.stringify(key)}, which is not a field.`;
      fail("BAD_VALUE", `${problem} The fields are ${[...names].join(", ")}.`);
    }
    const entries = rules.map(([name, check, nullable], index) => {
      const given = name in Object.prototype ? ownField(object, name) : object[name];
      const field = given === undefined && nullable ? null : given;
      return `${keys[index]}:${checkMember(field, `Field ${keys[index]} of ${label}`, check, nullable)}`;
    });
    return `{${entries.join(",")}}`;
  };
}

/** For `json[!!step]`: 0 for a key, and 1 for a position. */
export function checkStepKind(value: unknown, label: string): number {
  if (typeof value === "string") return 0;
  return Number.isSafeInteger(value) ? 1 : refuse(value, label, "a key or a whole number");
}

/** The statement reads only the one of these two that `checkStepKind` picks. */
export const checkStepKey: Check = (value, label) => (typeof value === "string" ? checkText(value, label) : null);
export const checkStepPosition: Check = (value) => (typeof value === "number" ? value : null);
