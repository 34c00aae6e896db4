import type { Row, TableRow } from "tidychain";
import { chain } from "tidychain/macro";
import { exactly } from "./exact.js";
import { parcels, penguins, things } from "./schema.js";

type Tags = { tags: string[] };
type Parcel = { id: number; tags: (string | null)[]; to: { city: string; since: Date | null; notes: Tags[] } | null };

export const whole = chain(parcels);
exactly<Row<typeof whole>, Parcel>(true);
exactly<TableRow<typeof parcels>, Parcel>(true);

export const parts = chain(
  parcels,
  transmute({ city: to.city, note: to.notes[0], n: tags.length, both: { id, ids: [id] } }),
);
exactly<Row<typeof parts>, { city: string | null; note: Tags | null; n: number; both: { id: number; ids: number[] } }>(
  true,
);

export const joined = chain(
  penguins,
  select(id),
  nestJoin(chain(things, select(id, big, spare)), id, { $name: "own" }),
);
exactly<Row<typeof joined>, { id: number; own: { big: bigint; spare: Tags | null }[] }>(true);

export const flat = chain(joined, unnest(own, { $keepEmpty: true }));
exactly<Row<typeof flat>, { id: number; big: bigint | null; spare: Tags | null }>(true);

export const asked = chain(
  penguins,
  transmute({ has: exists(things, id), top: scalar(chain(things, summarize({ at: max(at) }))) }),
);
exactly<Row<typeof asked>, { has: boolean; top: Date | null }>(true);

export function values(at: Date) {
  chain(parcels, insert(!!{ id: 1, tags: ["a", null], to: { city: "Oslo", since: at, notes: [] } }));
  // @ts-expect-error The items are text.
  chain(parcels, filter(id == 1), update({ tags: !![1] }));
  // @ts-expect-error A field is missing.
  chain(parcels, insert(!!{ id: 1, tags: [], to: { since: at, notes: [] } }));
  // @ts-expect-error What is sought is text.
  chain(parcels, filter(tags.includes(!!at)));
}
