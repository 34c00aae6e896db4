// Source files of any size, for the build and the editor.
const HEAD = `import { chain } from "tidychain/macro";\n`;

const lines = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join("\n");

export const schemaWith = (tables) =>
  `import { date, integer, real, table, text } from "tidychain";\n` +
  lines(
    tables,
    (n) => `export const t${n} = table("t${n}", {
  id: integer().primaryKey(), owner: integer(), name: text(), kind: text(), made_on: date(),
  amount: integer(), share: real().nullable(), note${n}: text().nullable(),
});`,
  );

/** From a lookup to a join with a window, as in the reads that are timed. */
const SHAPES = [
  (from) => `${from}, filter(id == !!value)`,
  (from) =>
    `${from}, filter(owner == !!value), groupBy(kind), summarize({ n: n(), total: sum(amount) }), arrange(kind)`,
  (from, other) =>
    `${from}, filter(owner == !!value), innerJoin(chain(${other}, select(id, { label: name })), { owner: id }),
  mutate({ place: minRank(desc(amount)), $by: kind }), select(id, label, place), arrange(id)`,
  (from) =>
    `${from}, when(!!value, filter(amount > !!value)), when(!!word, filter(kind == !!word)), arrange(id), head(20)`,
];

/** A module of `chains` chains, which take the first `tables` tables in turn. */
export function moduleWith(chains, tables) {
  const names = Array.from({ length: Math.min(chains + 1, tables) }, (_, n) => `t${n}`);
  const chainAt = (n) => SHAPES[n % SHAPES.length](names[n % names.length], names[(n + 1) % names.length]);
  return (
    `${HEAD}import { ${names.join(", ")} } from "./schema.js";\n` +
    `${lines(chains, (n) => `export const q${n} = (value: number, word: string) => chain(${chainAt(n)});`)}\n`
  );
}

export const moduleWithoutChains = (functions) =>
  lines(functions, (n) => `export const f${n} = (values: number[]) => values.filter((value) => value > ${n}).length;`);
