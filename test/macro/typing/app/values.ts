import { chain, define } from "tidychain/macro";
import { atLeast, heavy, penguins, secretsFrom, things } from "./schema.js";

interface Search {
  least?: number;
  range?: { from: string; to?: string };
  names: readonly string[];
  ids: ReadonlySet<number>;
  sort: "name" | "mass";
  way: "asc" | "desc";
  mass: number | null;
}

export const search = async (options: Search, limit: Promise<number>) =>
  chain(
    penguins,
    when(!!options.least, filter(mass >= !!options.least)),
    when(
      !!options.range,
      filter(name >= !!options.range.from),
      when(!!options.range.to, filter(name <= !!options.range.to)),
    ),
    atLeast(mass, !!options.least),
    filter(heavy(), isIn(name, !!options.names) || isIn(id, !!options.ids) || isSame(mass, !!options.mass)),
    arrange(direction(oneOf(!!options.sort, [name, mass]), !!options.way)),
    head(!!(await limit)),
  );

const frozen = [{ id: 1, tags: { tags: ["a"] } }] as const;

export const accepted = () => [
  chain(
    things,
    filter(big > !!1n, big < !!2.5, price > !!"1.50", price < !!3, at < !!new Date(), day > !!"2024-01-01"),
  ),
  chain(things, filter(id == !!1), update({ meta: !!frozen[0].tags, spare: !!null })),
  chain(penguins, insert(!!([{ species: "Gentoo", name: "Gus", mass: null }] as const))),
  chain(penguins, upsert(!![{ id: 1, species: "Adelie", name: "Ada" }], { $by: id })),
  chain(penguins, filter(id == 1), update(!!{ name: undefined, mass: null }, { $only: [name, mass] })),
  chain(inline(!!frozen, { id: integer(), note: text().nullable() })),
  chain(penguins, filter(sql.boolean`${name} = ${!!"Ada"}`)),
];

const label = "heavy";
const wrongInside = define(() => mass > !!label);

export function refused(text: string, maybe: number | undefined, absent: number | null) {
  // @ts-expect-error Text is no number.
  chain(penguins, filter(mass > !!text));
  // @ts-expect-error It may be undefined.
  chain(penguins, filter(mass > !!maybe));
  // @ts-expect-error Only nullable() takes null.
  chain(penguins, filter(mass > !!absent));
  // @ts-expect-error The condition says nothing of the value.
  chain(penguins, when(!!text, filter(mass > !!maybe)));
  // @ts-expect-error Not every text is a label.
  chain(penguins, filter(species == !!text));
  // @ts-expect-error It is not among the keys.
  chain(penguins, arrange(oneOf(!!"id", [name, mass])));
  // @ts-expect-error It is no direction.
  chain(penguins, arrange(direction(name, !!"up")));
  // @ts-expect-error The items are of the wrong type.
  chain(penguins, filter(isIn(id, !![text])));
  // @ts-expect-error A column is missing.
  chain(inline(!![{ id: 1 }], { id: integer(), on: date() }));
  // @ts-expect-error A required column is missing.
  chain(penguins, insert(!![{ species: "Adelie" }]));
  // @ts-expect-error The column takes no null.
  chain(penguins, upsert(!!{ id: 1, species: "Adelie", name: null }, { $by: id }));
  // @ts-expect-error The column takes no null.
  chain(penguins, filter(id == 1), update({ name: !!null }));
  // @ts-expect-error Nor does it among changes.
  chain(penguins, filter(id == 1), update(!!{ name: null }, { $only: [name, mass] }));
  // @ts-expect-error The column is not listed.
  chain(penguins, filter(id == 1), update(!!{ id: 2 }, { $only: [name, mass] }));
  // @ts-expect-error The value is added to a number.
  chain(penguins, upsert(!!{ id: 1, species: "Adelie", name: "Ada" }, { $set: { mass: left.mass + !!text } }));
  // @ts-expect-error The document has another shape.
  chain(things, filter(id == 1), update({ meta: !!{ tags: [1] } }));
  // @ts-expect-error A timestamp is a Date.
  chain(things, filter(at > !!text));
  // @ts-expect-error The function takes a number.
  chain(secretsFrom(!!text));
  // @ts-expect-error The definition's own value is text.
  chain(penguins, filter(wrongInside()));
}
