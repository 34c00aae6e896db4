// Values travel as text, in parameters that are named p1, p2 and so on.
import type { Mark, Scalar, Statement, Value } from "../../contract/statement.js";
import { marksIn, type Step } from "../steps.js";

/** A server takes 128 KiB in one parameter, and a UTF-16 unit needs at most 3 bytes. */
const MAX_BYTES = 120_000;

/** The value of `p1` comes first. One that the SQL does not name is `undefined`. */
export type Params = (string | null | undefined)[];

/** The parameters by name, as the clients take them. */
export const named = (params: readonly unknown[]): Record<string, unknown> =>
  Object.fromEntries(params.flatMap((value, index) => (value === undefined ? [] : [[`p${index + 1}`, value]])));

const textOf = (value: Exclude<Scalar, null>): string =>
  typeof value === "object" ? Buffer.from(value).toString("hex") : String(value);

/** A list goes as the text of an array of strings, which the statement converts. */
function itemOf(value: Value | undefined): string {
  if (value === null || value === undefined) return "NULL";
  if (Array.isArray(value)) return `[${value.map(itemOf).join(",")}]`;
  return `'${textOf(value as Exclude<Scalar, null>).replace(/[\\']/g, "\\$&")}'`;
}

export function spell(value: Value | undefined): string | null {
  if (value === null || value === undefined) return null;
  return Array.isArray(value) ? itemOf(value) : textOf(value as Exclude<Scalar, null>);
}

/** The most bytes that `text` takes once the client has escaped it. */
const sizeOf = (text: string): number => Buffer.byteLength(text) + (text.match(/['\\\t\n\r]/g)?.length ?? 0);

function piecesOf(text: string): string[] {
  const pieces: string[] = [];
  for (let start = 0; start < text.length;) {
    let end = Math.min(text.length, start + MAX_BYTES);
    for (let size; (size = sizeOf(text.slice(start, end))) > MAX_BYTES;) {
      end = start + Math.floor(((end - start) * MAX_BYTES * 0.98) / size);
    }
    if (text.codePointAt(end - 1)! > 0xffff) end--;
    pieces.push(text.slice(start, end));
    start = end;
  }
  return pieces;
}

type ParameterMark = Extract<Mark, { kind: "parameter" }>;

/**
 * The SQL of one step, with the parameters that it names. One that is too long for a server is cut into several.
 * `all` has a value for each slot, and then what the step "count" matched.
 *
 * With `onShards`, joins become GLOBAL. Each shard would else look for the other table on its own server, and find none,
 * or only its own rows. On one server the word is left out, as it keeps the planner from swapping a join's sides.
 */
export function bind(
  statement: Statement,
  step: Step,
  all: Params,
  onShards: boolean,
): { text: string; params: Params } {
  const { text: source, places, slots } = statement;
  if (!statement.marks?.length) return { text: source, params: all };
  const params: Params = all.map(() => undefined);
  const indexAt = new Map(places?.map(([start, , index]) => [start, index]));
  const joins = new Map<number, string>();

  function joined(index: number, pieces: readonly string[]): string {
    if (!joins.has(index)) joins.set(index, `concat(${pieces.map((piece) => `{p${params.push(piece)}:String}`)})`);
    return joins.get(index)!;
  }

  function placeholderFor({ start, type, isList }: ParameterMark): string {
    const index = indexAt.get(start + "{".length) ?? slots.length;
    const value = all[index] ?? null;
    const pieces = value !== null && value.length > MAX_BYTES / 3 ? piecesOf(value) : [];
    if (pieces.length > 1) return joined(index, pieces);
    // The values of a `when` that does not hold are null, and a column that nothing reads may still name them.
    if (value === null && isList) return "'[]'";
    params[index] = value;
    const needsNull = value === null && !type.startsWith("Nullable");
    return `{p${index + 1}:${needsNull ? `Nullable(${type})` : type}}`;
  }

  let text = "";
  let copied = step.start;
  for (const mark of marksIn(statement, step)) {
    if (mark.kind === "join" && onShards) {
      text += `${source.slice(copied, mark.start)}GLOBAL `;
      copied = mark.start;
    } else if (mark.kind === "parameter") {
      text += source.slice(copied, mark.start) + placeholderFor(mark);
      copied = mark.end;
    }
  }
  return { text: text + source.slice(copied, step.end), params };
}
