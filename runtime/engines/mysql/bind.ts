// Turns a step of a statement into SQL with one plain value for each placeholder.
import { fail } from "../../contract/errors.js";
import type { Request } from "../../contract/request.js";
import type { Mark, Scalar, Statement, Value } from "../../contract/statement.js";
import { marksIn, type Step } from "../steps.js";

export interface Bound {
  readonly text: string;
  readonly params: Scalar[];
}

type Values = readonly (Value | undefined)[];

/** A statement takes 65,535 values. */
const MAX_LISTED = 60_000;
const TOO_PRECISE = /^-?\d+\.\d{31,}$/;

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

export function requireShortDecimals({ statement, values }: Request): void {
  for (const slot of statement.slots) {
    if (!statement.types?.[slot]?.startsWith("decimal")) continue;
    if ([values[slot]].flat().some((value) => typeof value === "string" && TOO_PRECISE.test(value))) {
      fail("BAD_VALUE", "MySQL would round a decimal with more than 30 digits after the point, and a value is one.");
    }
  }
}

/** Each placeholder has a value of its own, in the order of the text. A repeated tuple has more values than places. */
function valuesIn({ text, places = [] }: Statement, step: Step, values: Values): Values {
  if (step.start === 0 && step.end === text.length) return values;
  const firstFrom = (offset: number): number => places.find(([start]) => start >= offset)?.[2] ?? values.length;
  return values.slice(firstFrom(step.start), firstFrom(step.end));
}

const changesBinding = ({ kind }: Mark): boolean => kind === "item" || kind === "frame" || kind === "bound";

/** `values` has one for each placeholder of the whole statement. */
export function bind(statement: Statement, step: Step, values: Values): Bound {
  const source = statement.text;
  const marks = marksIn(statement, step).filter(changesBinding);
  if (!marks.length) {
    return { text: source.slice(step.start, step.end), params: valuesIn(statement, step, values).map(scalar) };
  }

  let text = "";
  let params: Scalar[] = [];
  let copied = step.start;
  function replace({ start, end }: Mark, by: string): void {
    text += source.slice(copied, start) + by;
    copied = end;
  }

  for (const [start, end, index] of statement.places ?? []) {
    if (start < step.start || end > step.end) continue;
    const value = values[index];
    const mark = marks.find((each) => each.start <= start && end <= each.end);
    if (mark?.kind === "item" && Array.isArray(value)) {
      const spell = (item: string): string => source.slice(mark.start, start) + item + source.slice(end, mark.end);
      const list = listOf(value as Scalar[], spell, MAX_LISTED - params.length);
      replace(mark, list.text);
      params = params.concat(list.params);
    } else if (mark?.kind === "frame" && Number.isSafeInteger(value)) {
      replace(mark, String(value));
    } else if (mark?.kind === "bound" && isInfinite(value)) {
      params.push(Math.sign(value as number) * Number.MAX_VALUE);
    } else {
      params.push(scalar(value));
    }
  }
  return { text: text + source.slice(copied, step.end), params };
}
