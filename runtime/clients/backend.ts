import type { Driver } from "../contract/driver.js";
import { type Backend, backendOf } from "../database/backend.js";
import type { DatabaseOptions } from "../database/options.js";
import { sessionOf } from "../sessions/create.js";

/** A driver of any kind, with its session. */
export const backendFor = (driver: Driver, { busyTimeout }: DatabaseOptions): Backend =>
  backendOf(driver, sessionOf(driver, busyTimeout));
