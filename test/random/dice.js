// Choices that follow from one seed.
import { createHash } from "node:crypto";

export class Dice {
  #rolls = 0;

  constructor(seed) {
    this.seed = seed;
  }

  #hash(text) {
    return createHash("sha1").update(`${this.seed} ${text}`).digest().readUInt32BE();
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
