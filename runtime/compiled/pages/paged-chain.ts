// The value of a chain that ends in `page`. It brings all the code of paging, so that other apps do not ship it.
import { keySlots, PAGE_SLOTS, type PageKey, STRETCHES } from "../../contract/pages.js";
import type { Collector, CompiledChain, Page, PagedQuery } from "../../contract/query.js";
import type { Value } from "../../contract/statement.js";
import { Chain } from "../chain.js";
import { isWhole } from "../checks.js";
import { hashOf, readCursor, writeCursor } from "./cursor.js";

type CompiledPages<Row> = PagedQuery<Row>["chain"];
type Cells = readonly unknown[];

const keyedChains = new WeakMap<CompiledChain, CompiledChain>();

/** The chain with its keys as further columns, since some clients read a cell by its column's type. */
function keyed<Row>(chain: CompiledPages<Row>): CompiledChain<[Row, Cells]> {
  if (!keyedChains.has(chain)) {
    const keys = chain.paging.keys.map(
      ({ name, kind }) => [name, kind === "timestamp" ? "text?" : `${kind}?`] as const,
    );
    const decode = (cells: Cells): [Row, Cells] => [chain.decode(cells), cells];
    keyedChains.set(chain, { ...chain, columns: [...chain.columns, ...keys], decode });
  }
  return keyedChains.get(chain) as CompiledChain<[Row, Cells]>;
}

/** As a `Query` it gives the rows of the page, with no cursor. */
export class PagedChain<Row> extends Chain<Row> implements PagedQuery<Row> {
  declare readonly chain: CompiledPages<Row>;
  readonly #size: number;
  readonly #orderHash: string;
  /** The keys of the order that the values choose, and their positions among all. */
  readonly #keys: readonly PageKey[];
  readonly #positions: readonly number[];

  constructor(chain: CompiledPages<Row>, values: Value[]) {
    super(chain, values);
    const { base, size, cursor, keys, orders } = chain.paging;
    const chosen = orders.findIndex(({ when }) => when.every(([slot, value]) => (values[slot] ?? 0) === value));
    const order = orders[chosen]!;
    this.#size = typeof size === "number" ? size : (values[size.slot] as number);
    this.#orderHash = hashOf([order.digest, ...order.inputs.map((slot) => String(values[slot]))].join("\n"));
    this.#positions = order.keys;
    this.#keys = order.keys.map((position) => keys[position]!);

    while (values.length < keySlots(base, keys.length).isUsed) values.push(null);
    values[base + PAGE_SLOTS.limit] = this.#size;
    for (const position of order.keys) values[keySlots(base, position).isUsed] = 1;
    if (!cursor || values[cursor.slot] === null) return;

    const after = readCursor(this.#orderHash, this.#keys, values[cursor.slot] as string, cursor.label);
    values[base + PAGE_SLOTS.order] = chosen + 1;
    values[base + PAGE_SLOTS.stretch] = after[0] === null ? STRETCHES.laterNulls : STRETCHES.both;
    after.forEach((value, i) => {
      const slots = keySlots(base, order.keys[i]!);
      values[slots.value] = value;
      values[slots.isNull] = Number(value === null);
      values[slots.isWhole] = isWhole(value);
    });
  }

  async page<Options>(db: Collector<Options>, options?: Options): Promise<Page<Row>> {
    const size = this.#size;
    const { base } = this.chain.paging;
    const values = [...this.values];
    values[base + PAGE_SLOTS.looksAhead] = 1;
    values[base + PAGE_SLOTS.limit] = Math.min(size + 1, Number.MAX_SAFE_INTEGER);
    const read = (stretch: Value): Promise<[Row, Cells][]> =>
      db.collect({ chain: keyed(this.chain), values: values.with(base + PAGE_SLOTS.stretch, stretch) }, options);

    const stretch = values[base + PAGE_SLOTS.stretch]!;
    const mayReachNulls = stretch === STRETCHES.both && this.#keys[0]!.nullable;
    let found = await read(mayReachNulls ? STRETCHES.values : stretch);
    if (mayReachNulls && found.length <= size) found = found.concat(await read(STRETCHES.allNulls));

    const rows = found.slice(0, size).map(([row]) => row);
    if (found.length <= size) return { rows, next: null };
    const [, cells] = found[size - 1]!;
    const keyCells = this.#positions.map((position) => cells[this.chain.columns.length + position]);
    return { rows, next: writeCursor(this.#orderHash, this.#keys, keyCells) };
  }
}
