// Spark searches a bound array for each row. Of a list that is spelled out it makes a set, and skips files by it.
import { type Edit, edited } from "../../contract/edits.js";
import type { Request } from "../../contract/request.js";
import { decimalType, MAX_SPELLED, sparkFromText } from "../../contract/spark.js";
import { CELL_LIST } from "../../contract/spark-writes.js";
import type { Scalar, SlotType } from "../../contract/statement.js";

const placesIn = (decimal: Scalar): number => String(decimal).split(".")[1]?.length ?? 0;

/** An item of the bound JSON, in the form that a placeholder of its own would have. The statement casts all others. */
function itemOf(type: SlotType, items: readonly Scalar[]): string {
  if (type === "bytes") return sparkFromText({ kind: "bytes" }).join("tc_item");
  if (type !== "decimal") return "tc_item";
  const scale = items.reduce<number>((most, item) => Math.max(most, placesIn(item)), 0);
  return `CAST(tc_item AS ${decimalType(scale)})`;
}

/** The request with the items of each list after its IN. */
export function withListsSpelledOut(request: Request): Request {
  const { statement } = request;
  const marks = statement.marks?.filter(({ kind }) => kind === "item") ?? [];
  if (!marks.length) return request;

  const values = [...request.values];
  const slots = [...statement.slots];
  const types = { ...statement.types };
  function newPlaceholder(value: Scalar, type: SlotType): string {
    types[values.length] = type;
    slots.push(values.length);
    values.push(value);
    return `:p${slots.length}`;
  }

  const edits = marks.map((mark): Edit => {
    const [start, end, index] = statement.places!.find(([at]) => mark.start <= at && at < mark.end)!;
    const spell = (item: string): string =>
      statement.text.slice(mark.start, start) + item + statement.text.slice(end, mark.end);
    const slot = statement.slots[index]!;
    const type = types[slot]!.replace("[]", "") as SlotType;
    const items = (request.values[slot] ?? []) as readonly Scalar[];
    if (items.length > MAX_SPELLED) {
      const rows = `EXPLODE(${CELL_LIST.join(`:p${index + 1}`)}) AS tc_items (tc_item)`;
      return { ...mark, text: `SELECT ${spell(itemOf(type, items))} FROM ${rows}` };
    }
    // IN takes no empty list. The statement tests for one before it comes to that.
    const placeholders = (items.length ? items : [null]).map((item) => newPlaceholder(item, type));
    return { ...mark, text: placeholders.map(spell).join(", ") };
  });
  return { ...request, values, statement: { ...edited(statement, edits), slots, types } };
}
