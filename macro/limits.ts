/** Bounds on what one chain may ask of the build. Each is far above real use; past one, the build refuses at once. */
export const LIMITS = {
  /** Levels of an expression or a selector, counting what definitions expand to. */
  nesting: 400,
  /** Chains, definitions and constants that lead to one another. */
  references: 100,
  /** Steps of a chain, with those of its sources and definitions. */
  steps: 5_000,
  /** Expressions of a chain, with those of its sources and definitions. */
  expressions: 200_000,
  /** Lists and objects within one another. MariaDB reads JSON of up to 32 levels. */
  typeDepth: 30,
  /** Fields of one object. A function of SQLite takes 1,000 arguments. */
  fields: 500,
  /** Items and fields of one type, at all its levels. */
  typeSize: 5_000,
  /** Items of one `seq`. Where only the data says how many there are, the query checks it. */
  sequence: 1_000_000,
  /** Orders that run-time values can choose for one `page`. Each has a condition of its own in the SQL. */
  pageOrders: 500,
  /** Keys of `$totals`. Each doubles the groupings of a cube, and SQLite unites at most 500 selects. */
  cubeKeys: 8,
  rollupKeys: 30,
  /** Characters of one chain's SQL. */
  sqlLength: 5_000_000,
} as const;
