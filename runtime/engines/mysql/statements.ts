// Turns a request into statements with one plain value for each placeholder.
import type { Scalar, Value } from "../../contract/statement.js";
import { fail } from "../../contract/errors.js";
import type { Request } from "../../contract/request.js";

export interface Bound {
  readonly text: string;
  readonly params: readonly Scalar[];
}

/** Quoted text and comments are matched only to be skipped. */
const TOKENS = /'(?:[^'\\]|\\.)*'|"[^"]*"|`[^`]*`|(?:--\s|#)[^\n]*|\/\*.*?\*\/|\?|;\n/gs;
const NEEDS_SCAN = /;\n|\? (PRECEDING|FOLLOWING)/;
const ENDS_IN_LIMIT = /\nLIMIT [^\n]*$/;
/** A statement takes 65,535 values. */
const MAX_LISTED = 60_000;

const isInfinite = (value: unknown): boolean => value === Infinity || value === -Infinity;
const refuseInfinity = (): never => fail("BAD_VALUE", "MySQL has no infinite numbers, and a value is one.");

function jsonCell(_key: string, cell: unknown): unknown {
  if (isInfinite(cell)) refuseInfinity();
  if (typeof cell === "bigint") return String(cell);
  if (typeof cell === "boolean") return Number(cell);
  return ArrayBuffer.isView(cell) ? Buffer.from(cell as Uint8Array).toString("hex") : cell;
}

function scalar(value: Value | undefined): Scalar {
  if (isInfinite(value)) refuseInfinity();
  return Array.isArray(value) ? JSON.stringify(value, jsonCell) : ((value as Scalar) ?? null);
}

/** Fills `IN (item)`, where `spell` puts a value in the item. */
function listOf(items: readonly Scalar[], spell: (value: string) => string, room: number): Bound {
  if (!items.length) return { text: "SELECT NULL FROM DUAL WHERE FALSE", params: [] };
  if (items.length > room) {
    const value = ArrayBuffer.isView(items[0]) ? "UNHEX(JSON_UNQUOTE(item))" : "JSON_UNQUOTE(item)";
    const table = "JSON_TABLE(?, '$[*]' COLUMNS (item JSON PATH '$')) AS items";
    return { text: `SELECT ${spell(value)} FROM ${table}`, params: [scalar(items)] };
  }
  // Few lengths make few prepared statements.
  const length = Math.min(2 ** Math.ceil(Math.log2(items.length)), room);
  const params = Array.from({ length }, (_, i) => scalar(items[Math.min(i, items.length - 1)]));
  return { text: Array<string>(length).fill(spell("?")).join(", "), params };
}

/** Where the parenthesis closes that is open `depth` deep at `start`. */
function closing(text: string, start: number, depth: number): number {
  let end = start;
  while ((depth += text[end] === "(" ? 1 : text[end] === ")" ? -1 : 0)) end++;
  return end;
}

/** Whether the real at `index` is all of one side of `<` or its kin, where the largest real can stand for infinity. */
function isBound(text: string, index: number): boolean {
  if (text.startsWith("? AS DOUBLE) /* bound */", index)) return true;
  const [before, after] = [text.slice(Math.max(index - 12, 0), index), text.slice(index, index + 16)];
  if (/ [<>]=? CAST\($/.test(before)) return /^\? AS DOUBLE\)(?! [-+*/%])/.test(after);
  return /(?<![-+*/%] |-)CAST\($/.test(before) && /^\? AS DOUBLE\) [<>]=? /.test(after);
}

function scan(source: string, values: readonly (Value | undefined)[], isScript: boolean): Bound[] {
  const statements: Bound[] = [];
  let [text, params, copied, next] = ["", [] as Scalar[], 0, 0];
  const replace = (start: number, end: number, by: string): void => {
    text += source.slice(copied, start) + by;
    copied = end;
  };
  for (const { 0: token, index } of source.matchAll(TOKENS)) {
    if (token === ";\n" && isScript) {
      replace(index, index + token.length, "");
      statements.push({ text, params });
      [text, params] = ["", []];
    }
    if (token !== "?") continue;
    const value = values[next++];
    if (Array.isArray(value) && !source.endsWith("JSON_TABLE(", index)) {
      const start = source.lastIndexOf("IN (", index) + "IN (".length;
      const before = source.slice(start, index);
      const end = closing(source, index, before.split("(").length);
      const spell = (item: string): string => before + item + source.slice(index + 1, end);
      const list = listOf(value as Scalar[], spell, MAX_LISTED - params.length);
      replace(start, end, list.text);
      params = params.concat(list.params);
    } else if (Number.isSafeInteger(value) && /^ (PRECEDING|FOLLOWING)/.test(source.slice(index + 1, index + 11))) {
      // MariaDB takes no placeholder for the size of a frame.
      replace(index, index + 1, String(value));
    } else if (isInfinite(value) && isBound(source, index)) params.push(Math.sign(value as number) * Number.MAX_VALUE);
    else params.push(scalar(value));
  }
  return [...statements, { text: text + source.slice(copied), params }];
}

function requireShortDecimals(values: readonly unknown[]): void {
  if (values.flat(2).some((value) => typeof value === "string" && /^-?\d+\.\d{31,}$/.test(value))) {
    fail("BAD_VALUE", "MySQL would round a decimal with more than 30 digits after the point, and a value is one.");
  }
}

/** `values` has one for each placeholder of the request. */
export function statementsOf(request: Request, values: readonly (Value | undefined)[]): Bound[] {
  let text = request.sent ?? request.text;
  if (request.first && !ENDS_IN_LIMIT.test(text)) text += "\nLIMIT 1";
  if (text.includes(" AS DECIMAL(65, 30))")) requireShortDecimals(values);
  if (!values.some((value) => Array.isArray(value) || isInfinite(value)) && !NEEDS_SCAN.test(text)) {
    return [{ text, params: values.map(scalar) }];
  }
  return scan(text, values, request.chain?.writes ?? !request.chain);
}
