import { chain } from "tidychain/macro";
import { penguins } from "./schema.js";
import { PAGE_SIZE, type View } from "./view.js";

/** A filter that is not set leaves no trace in the SQL. */
const matching = (view: View) =>
  chain(
    penguins,
    when(!!view.species, filter(species == !!view.species)),
    when(!!view.island, filter(island == !!view.island)),
    when(!!(view.minMass !== undefined), filter(body_mass_g >= !!view.minMass)),
  );

export const summaryOf = (view: View) =>
  chain(matching(view), groupBy(species), summarize({ n: n(), mass: round(mean(body_mass_g)) }), arrange(species));

export const pageOf = (view: View) =>
  chain(
    matching(view),
    select(id, species, island, { bill: bill_length_mm, flipper: flipper_length_mm, mass: body_mass_g }),
    // `id` breaks ties, so that no penguin is on two pages.
    arrange(direction(oneOf(!!view.sort, [id, species, island, bill, flipper, mass]), !!view.way), id),
    head(!!PAGE_SIZE, { $offset: !!((view.page - 1) * PAGE_SIZE) }),
  );
