// Apart from the driver, so that the types of `tidychain/runtime` do not need DuckDB's client installed.
import type { Outcome } from "../../contract/driver.js";
import type { Request } from "../../contract/request.js";

/** A table function that a chain brings with it. It turns the request into one that DuckDB can run by itself. */
export interface Expander {
  readonly name: string;
  readonly expand: (request: Request, query: (request: Request) => Promise<Outcome>) => Promise<Request>;
}
