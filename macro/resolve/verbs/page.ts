import { keySlots, PAGE_SLOTS, type PageOrder } from "../../../runtime/contract/pages.js";
import { fail, failSilently } from "../../diagnostics/diagnostic.js";
import { listOf } from "../../diagnostics/suggest.js";
import { LIMITS } from "../../limits.js";
import { guarded, integer, knownNumber } from "../../plan/build.js";
import type { Column, Expr, SortKey } from "../../plan/expr.js";
import { afterCursor } from "../../plan/pages/after.js";
import { type CursorKey, cursorKey } from "../../plan/pages/keys.js";
import { type ChosenOrder, ordersOf } from "../../plan/pages/orders.js";
import { Origins } from "../../plan/pages/origins.js";
import { Extender, filter } from "../../plan/relation.js";
import { isUnique } from "../../plan/unique.js";
import { expectAmount } from "../expect.js";
import { digest } from "../fingerprint.js";
import { type Frame, requireOrder } from "../frame.js";
import type { Step, Verb } from "../step.js";
import { limited } from "./order.js";

const UNSTEADY = ["random", "now", "today"];

const columnOf = ({ expr }: SortKey): Column => expr as Column;

function refuseTies({ frame, span }: Step, { guard, keys }: ChosenOrder): never {
  const { relation, columns } = frame;
  const breaker = columns.find((column) => isUnique(relation, [...keys.map(columnOf), column]));
  const names = keys.map((key) => columns.find(({ id }) => id === columnOf(key).id)?.name ?? "a computed key");
  const which = guard.length ? ", which is one of the orders that can be chosen" : "";
  return fail(
    span,
    `\`page\` needs a unique key in its order, and rows may tie on ${listOf(names)}${which}.`,
    breaker
      ? `End the order with one, as in arrange(..., ${breaker.name}).`
      : "End the order with a primary key, or with the columns of one of `uniqueIndexes` that are never null. After a join, it may need a key of each side.",
  );
}

/** The orders that the chain can have, each of which must leave no ties. */
function totalOrders(step: Step): ChosenOrder[] {
  const { frame, span } = step;
  const proven = new Map<string, boolean>();
  const isTotal = (keys: readonly SortKey[]): boolean => {
    const ids = keys.map((key) => columnOf(key).id).join();
    if (!proven.has(ids)) proven.set(ids, isUnique(frame.relation, keys.map(columnOf)));
    return proven.get(ids)!;
  };
  const orders: ChosenOrder[] = [];
  for (const order of ordersOf(frame.order, isTotal)) {
    if (!order.keys.length || !isTotal(order.keys)) refuseTies(step, order);
    if (orders.push(order) > LIMITS.pageOrders) {
      fail(span, `More than ${LIMITS.pageOrders} orders can be chosen for this page, which is the limit.`);
    }
  }
  return orders;
}

/** What tells this order's cursors from those of any other. */
function identify(step: Step, { keys }: ChosenOrder, origins: Origins): Pick<PageOrder, "digest" | "inputs"> {
  const parts = keys.flatMap((key) => origins.partsOf(columnOf(key)));
  if (parts.some((part) => part.kind === "call" && UNSTEADY.includes(part.fn))) {
    fail(
      step.span,
      "This order depends on the clock or on chance, so it would change from one page to the next.",
      "Sort by stored values, or pass the same time to every page with !!.",
    );
  }
  return {
    digest: digest(keys.map((key) => JSON.stringify([origins.describe(columnOf(key)), key.descending]))),
    inputs: parts.flatMap((part) => (part.kind === "parameter" || part.kind === "choice" ? [part.slot] : [])),
  };
}

function cursorOf({ context, options }: Step): NonNullable<Frame["page"]>["cursor"] {
  const syntax = options.get("$after");
  if (!syntax) return undefined;
  if (syntax.kind !== "value") {
    const name = syntax.kind === "name" ? syntax.name : "cursor";
    fail(syntax.span, "`$after` takes a cursor from JavaScript.", `Write { $after: !!${name} }.`);
  }
  return { slot: context.parameters.checked(syntax, { kind: "cursor" }), span: syntax.span };
}

/** A number in the SQL is planned once. SQLite plans a statement again whenever its LIMIT is bound. */
function limitOf(size: Expr, base: number): Expr {
  if (size.kind === "parameter") return { ...size, slot: base + PAGE_SLOTS.limit };
  const args = [size, integer(knownNumber(size)! + 1)];
  return { kind: "choice", slot: base + PAGE_SLOTS.looksAhead, args, type: size.type, nullable: false };
}

function page(step: Step): Frame {
  const { context, frame, span } = step;
  const size = expectAmount(context, step.args[0]!, "position", step.name);
  const cursor = cursorOf(step);
  if (frame.uncertain || frame.incomplete) failSilently();
  requireOrder(frame, frame.order, "`page`, which needs a unique key to sort by,", span);
  const orders = totalOrders(step);

  // No step follows, so the slots from here on are free.
  const base = context.parameters.slots.length;
  const origins = new Origins(frame.relation);
  const rows = new Extender(frame.relation);
  const keys = new Map<number, CursorKey>();
  for (const column of orders.flatMap((order) => order.keys.map(columnOf))) {
    if (!keys.has(column.id)) keys.set(column.id, cursorKey(column, keySlots(base, keys.size), rows, origins));
  }
  const keyFor = (key: SortKey): CursorKey => keys.get(columnOf(key).id)!;

  orders.forEach((order, i) => {
    const directed = order.keys.map((key) => ({ ...keyFor(key), descending: key.descending }));
    const guard = [{ slot: base + PAGE_SLOTS.order, is: i + 1, of: orders.length + 1 }];
    if (cursor) rows.relation = filter(rows.relation, afterCursor(directed, base + PAGE_SLOTS.stretch), guard);
  });
  const order = frame.order
    .filter((key) => orders.some((each) => each.keys.includes(key)))
    .map((key) => ({ ...key, expr: keyFor(key).column }));
  rows.relation = limited({ ...frame, relation: rows.relation, order }, limitOf(size, base)).relation;

  const all = [...keys.values()];
  const keyColumns = all.map(({ taken, slots }) =>
    rows.add("cursor_key", guarded([{ slot: slots.isUsed, is: 1, of: 2 }], taken)),
  );
  const paging = {
    base,
    size: size.kind === "parameter" ? { slot: size.slot } : knownNumber(size)!,
    keys: all.map(({ spec }) => spec),
    orders: orders.map((each) => ({
      when: each.guard.map(({ slot, is }) => [slot, is] as const),
      keys: each.keys.map((key) => all.indexOf(keyFor(key))),
      ...identify(step, each, origins),
    })),
  };
  return { ...frame, relation: rows.relation, order, page: { paging, cursor, keyColumns, span } };
}

export const pageVerbs: readonly Verb[] = [
  {
    usage: "page(size)",
    summary: "The last step of a chain for db.page: the rows after a cursor. The order must include a unique key.",
    options: ["$after"],
    keepsColumns: true,
    apply: page,
  },
];
