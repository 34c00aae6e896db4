// What the visitor asks to see. It travels in the query string.
const SORTS = ["id", "species", "island", "bill", "flipper", "mass"] as const;
const WAYS = ["asc", "desc"] as const;

export const PAGE_SIZE = 10;

export interface View {
  species?: string;
  island?: string;
  minMass?: number;
  sort: (typeof SORTS)[number];
  way: (typeof WAYS)[number];
  page: number;
}

export class BadRequest extends Error {}

export function viewOf(search: URLSearchParams): View {
  const text = (name: string): string | undefined => search.get(name) || undefined;

  function choice<Choice extends string>(name: string, choices: readonly Choice[]): Choice {
    const found = choices.find((each) => each === (text(name) ?? choices[0]));
    if (found === undefined) throw new BadRequest(`${name} must be one of: ${choices.join(", ")}.`);
    return found;
  }

  const minMass = text("minMass") === undefined ? undefined : Number(text("minMass"));
  if (minMass !== undefined && !Number.isFinite(minMass)) throw new BadRequest("minMass must be a number.");
  const page = Number(text("page") ?? 1);
  if (!Number.isSafeInteger(page) || page < 1) throw new BadRequest("page must be a whole number from 1.");
  return {
    species: text("species"),
    island: text("island"),
    minMass,
    sort: choice("sort", SORTS),
    way: choice("way", WAYS),
    page,
  };
}
