import fc from "fast-check";

/** fast-check's parameters. FUZZ_SEED and FUZZ_RUNS replace the defaults, and FUZZ_SHRINK=0 reports a failure as found. */
export const settings = (defaultRuns) => ({
  seed: Number(process.env.FUZZ_SEED ?? 1),
  numRuns: Number(process.env.FUZZ_RUNS ?? defaultRuns),
  endOnFailure: process.env.FUZZ_SHRINK === "0",
  includeErrorInReport: true,
});

/** Seeds for dice. A smaller one would make a different case, and not a simpler one. */
export const seeds = fc.noShrink(fc.noBias(fc.nat()));
