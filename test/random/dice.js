// Choices that follow from one seed.
import { crc32 } from "node:zlib";

export class Dice {
  #rolls = 0;

  constructor(seed) {
    this.seed = seed;
  }

  #hash(text) {
    // A checksum alone is linear, so that one roll would tell the next.
    let bits = crc32(`${this.seed} ${text}`);
    for (let round = 0; round < 2; round++) bits = Math.imul(bits ^ (bits >>> 15), 0x9e3779b1);
    return (bits ^ (bits >>> 16)) >>> 0;
  }

  /** From `low` to `high`, both included. */
  between(low, high) {
    return low + (this.#hash(this.#rolls++) % (high - low + 1));
  }

  chance(probability) {
    return this.between(0, 999) < probability * 1000;
  }

  pick(items) {
    return items[this.between(0, items.length - 1)];
  }

  /** Named items take their places by name, so a step chooses the same columns when shrinking removes another step. */
  shuffle(items) {
    const roll = this.#rolls++;
    return items
      .map((item, i) => [this.#hash(`${roll} ${item?.name ?? i}`), item])
      .sort(([a], [b]) => a - b)
      .map(([, item]) => item);
  }

  /** Different items, from `low` to `high` of them, if there are enough. */
  some(items, low, high) {
    return this.shuffle(items).slice(0, this.between(low, high));
  }

  times(low, high, make) {
    return Array.from({ length: this.between(low, high) }, (_, i) => make(i));
  }
}
