// Spark searches a bound array for each row. Of a list that is spelled out it makes a set, and skips files by it.
import { type Edit, edited } from "../../contract/edits.js";
import type { Request } from "../../contract/request.js";
import type { Scalar, SlotType } from "../../contract/statement.js";

/** The request with a placeholder for each item of each list after IN. */
export function withListsSpelledOut(request: Request): Request {
  const { statement } = request;
  const marks = statement.marks?.filter(({ kind }) => kind === "item") ?? [];
  if (!marks.length) return request;

  const values = [...request.values];
  const slots = [...statement.slots];
  const types = { ...statement.types };
  const edits = marks.map((mark): Edit => {
    const [start, end, index] = statement.places!.find(([at]) => mark.start <= at && at < mark.end)!;
    const slot = statement.slots[index]!;
    const itemType = types[slot]!.replace("[]", "") as SlotType;
    const items = (request.values[slot] ?? []) as readonly Scalar[];
    // IN takes no empty list. The statement tests for one before it comes to that.
    const spelled = (items.length ? items : [null]).map((item) => {
      types[values.length] = itemType;
      slots.push(values.length);
      values.push(item);
      return `${statement.text.slice(mark.start, start)}:p${slots.length}${statement.text.slice(end, mark.end)}`;
    });
    return { start: mark.start, end: mark.end, text: spelled.join(", ") };
  });
  return { ...request, values, statement: { ...edited(statement, edits), slots, types } };
}
