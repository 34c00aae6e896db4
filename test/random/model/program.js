// What a chain needs around it: the values of its `!!` expressions, and the constants declared before it.

const WORD = /\b(?:p|source|defined)\d+\b/g;

export class Program {
  #count = 0;
  #values = new Map();
  #declarations = new Map();

  /** `tables` holds frames by name. */
  constructor(tables) {
    this.tables = tables;
    /** The chains that are constants, to read from again. */
    this.sources = [];
  }

  bind(value) {
    const name = `p${++this.#count}`;
    this.#values.set(name, value);
    return `!!${name}`;
  }

  declare(kind, code) {
    const name = `${kind}${++this.#count}`;
    this.#declarations.set(name, code);
    return name;
  }

  /** The `setup` and `params` that this code uses, without those of pieces that were given up. */
  around(code) {
    const used = new Set(code.match(WORD));
    for (const name of used) {
      this.#declarations
        .get(name)
        ?.match(WORD)
        ?.forEach((other) => used.add(other));
    }
    const usedOf = (map) => [...map].filter(([name]) => used.has(name));
    return {
      setup: usedOf(this.#declarations)
        .map(([name, value]) => `const ${name} = ${value};`)
        .join("\n"),
      params: Object.fromEntries(usedOf(this.#values)),
    };
  }
}
