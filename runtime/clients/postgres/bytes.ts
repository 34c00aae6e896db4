// For a client that `connect` makes: reads an `int8` straight from the server's bytes, making no string.
import { PARSERS } from "../../engines/postgres/values.js";

const [MINUS, ZERO] = [45, 48];
/** A number holds any integer that is spelled in so many characters. */
const SAFE_LENGTH = 15;

function decodeInteger(bytes: Buffer, start: number, end: number): number | string {
  if (end - start > SAFE_LENGTH) return bytes.toString("latin1", start, end);
  const isNegative = bytes[start] === MINUS;
  let value = 0;
  for (let at = isNegative ? start + 1 : start; at < end; at++) value = value * 10 + (bytes[at]! - ZERO);
  return isNegative ? -value : value;
}

/** The client uses a type's `decode` wherever its `parse` is chosen. */
export const BYTE_TYPES = {
  int8: { from: 20, parse: PARSERS[20]!, decode: decodeInteger },
};
