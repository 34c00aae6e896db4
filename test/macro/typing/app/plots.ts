import { chain } from "tidychain/macro";
import type { Figure } from "tidychain/plot";
import { exactly } from "./exact.js";
import { penguins } from "./schema.js";

export const masses = (title: string, least: number) =>
  chain(
    penguins,
    filter(mass > !!least),
    ggplot({ x: id, y: mass, color: species }) + geomPoint(),
    geomSmooth({ $method: "lm" }),
    labs({ $title: !!title }),
  );
exactly<ReturnType<typeof masses>, Figure>(true);
