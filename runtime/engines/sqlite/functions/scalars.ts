import type { SqliteFunction } from "../../../contract/statement.js";
import { type DecimalCell, round, spell, tryParse } from "./exact.js";
import { nullPassing } from "./null-passing.js";

function overflow(): never {
  throw new Error("Overflow: an integer does not fit 64 bits.");
}

export const sqliteOverflow: SqliteFunction = { name: "tc_overflow", scalar: overflow };

export const sqliteFinite = /* @__PURE__ */ nullPassing("tc_finite", (x: number | bigint) => {
  if (x === Infinity || x === -Infinity) throw new Error("Overflow: a number is past the range of a real.");
  return x;
});

export const sqliteFail = /* @__PURE__ */ nullPassing("tc_fail", (message: string) => {
  throw new Error(message);
});

// SQLite's own UPPER and LOWER know only ASCII.
export const sqliteUpper = /* @__PURE__ */ nullPassing("tc_upper", (text: unknown) => String(text).toUpperCase());
export const sqliteLower = /* @__PURE__ */ nullPassing("tc_lower", (text: unknown) => String(text).toLowerCase());

export const sqliteInterleave = /* @__PURE__ */ nullPassing("tc_interleave", (text: string, separator: string) =>
  ["", ...text, ""].join(separator),
);

export const sqliteRealText = /* @__PURE__ */ nullPassing("tc_real_text", (x: number | bigint) =>
  String(Number(Number(x).toPrecision(15))),
);

export const sqliteParseReal = /* @__PURE__ */ nullPassing("tc_parse_real", (text: string) =>
  tryParse(text) ? Number(text) : null,
);

export const sqliteParseInteger = /* @__PURE__ */ nullPassing("tc_parse_integer", (text: DecimalCell) => {
  const value = tryParse(text);
  if (!value) return null;
  const whole = BigInt(spell(round(value, 0, "trunc")));
  return BigInt.asIntN(64, whole) === whole ? whole : overflow();
});
