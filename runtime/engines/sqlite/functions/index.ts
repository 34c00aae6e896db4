// Functions that SQLite lacks. Each is a plain object with no side effect, so a bundle holds only those it calls.
export * from "./decimals.js";
export * from "./join.js";
export * from "./patterns.js";
export * from "./scalars.js";
export * from "./statistics.js";
export * from "./timestamps.js";
export * from "./quantiles.js";
export * from "./zones.js";
