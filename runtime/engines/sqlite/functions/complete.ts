import type { SqliteFunctionName } from "../../../contract/sqlite.js";
import type * as functions from "./index.js";

/** Fails the type check if a function that the compiler may call is missing. */
export type SqliteFunctions = Pick<typeof functions, SqliteFunctionName>;
