// A sort key between a cell, the text that a cursor holds, and a value to bind.
import type { PageKey } from "../../contract/pages.js";
import { isCalendarDate, isUuid, parseTimestamp } from "../../contract/spellings.js";
import type { Scalar } from "../../contract/statement.js";
import * as decoders from "../decoders.js";

interface KeyCodec {
  readonly spell: (cell: unknown, column: string) => string;
  /** Gives `undefined` for text that is no such key. */
  readonly parse: (text: string) => Scalar | undefined;
}

const textWhere = (isValid: (text: string) => boolean, spell = decoders.readText): KeyCodec => ({
  spell,
  parse: (text) => (isValid(text) ? text : undefined),
});

function parseWhole(text: string): bigint | undefined {
  if (!/^-?\d{1,19}$/.test(text)) return undefined;
  const value = BigInt(text);
  return BigInt.asIntN(64, value) === value ? value : undefined;
}

function parseBytes(text: string): Uint8Array | undefined {
  if (!/^[\da-f]*$/.test(text) || text.length % 2) return undefined;
  return Uint8Array.from(text.match(/../g) ?? [], (pair) => parseInt(pair, 16));
}

const hexOf = (bytes: Uint8Array): string => Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");

const KEY_CODECS: Readonly<Record<PageKey["kind"], KeyCodec>> = {
  text: textWhere((text) => text.isWellFormed()),
  // In the case that it is stored in, by which SQLite sorts it.
  uuid: textWhere(isUuid),
  date: textWhere(isCalendarDate, decoders.readDate),
  timestamp: textWhere((text) => parseTimestamp(text) !== undefined),
  decimal: textWhere((text) => /^-?\d+(\.\d+)?$/.test(text), decoders.readDecimal),
  integer: {
    spell: (cell, column) => String(decoders.readInteger(cell, column)),
    parse: (text) => (/^-?\d+$/.test(text) && Number.isSafeInteger(Number(text)) ? Number(text) : undefined),
  },
  bigint: { spell: (cell, column) => String(decoders.readBigint(cell, column)), parse: parseWhole },
  real: {
    spell: (cell, column) => String(decoders.readReal(cell, column)),
    parse: (text) => (text !== "NaN" && String(Number(text)) === text ? Number(text) : undefined),
  },
  boolean: {
    spell: (cell, column) => String(decoders.readBoolean(cell, column)),
    parse: (text) => (text === "true" || text === "false" ? text === "true" : undefined),
  },
  bytes: { spell: (cell, column) => hexOf(decoders.readBytes(cell, column)), parse: parseBytes },
};

/** The text of a key's cell. A cell that could not come back from a cursor is an error here, where its cause is. */
export function spellKey({ kind, name, nullable }: PageKey, cell: unknown): string | null {
  if (cell === null && nullable) return null;
  const { spell, parse } = KEY_CODECS[kind];
  const text = spell(cell, name);
  return parse(text) === undefined ? decoders.misfit(cell, name, kind) : text;
}

/** The value to bind for what a cursor holds, or `undefined` if that is no such key. */
export function parseKey({ kind, nullable }: PageKey, given: unknown): Scalar | undefined {
  if (given === null && nullable) return null;
  return typeof given === "string" ? KEY_CODECS[kind].parse(given) : undefined;
}
