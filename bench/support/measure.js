// Timing in interleaved rounds, so that a slow spell of the machine falls on every peer alike.
const MOST_ROUNDS = 101;

function cpuTime() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** Milliseconds. `--cpu` counts only this process's CPU time, which says more than the wall on a busy machine. */
export const now = process.argv.includes("--cpu") ? cpuTime : () => performance.now();

export function quantile(values, share) {
  const sorted = values.toSorted((a, b) => a - b);
  const place = (sorted.length - 1) * share;
  const below = sorted[Math.floor(place)];
  return below + (sorted[Math.ceil(place)] - below) * (place % 1);
}

export const median = (values) => quantile(values, 0.5);

/** The median, over the rounds, of one peer's time as a share of another's in the same round. */
export const ratio = (times, others) => median(times.map((time, round) => time / others[round]));

/** One turn of a peer: milliseconds for each call, over `passes` passes through the inputs. */
export async function turn({ before, run, passes = 1 }, inputs = [undefined]) {
  await before?.();
  const start = now();
  for (let pass = 0; pass < passes; pass++) for (const input of inputs) await run(input);
  return (now() - start) / (passes * inputs.length);
}

/**
 * Each peer's time in each round. There are at least `rounds`, and more until `fillMs` have passed.
 * The order turns round each time, so that no peer always follows the same one and collects its garbage.
 */
export async function interleave(peers, { rounds, fillMs = 0, inputs }) {
  const times = peers.map(() => []);
  const order = [...peers.keys()];
  const end = performance.now() + fillMs;
  for (let round = 0; round < rounds || (round < MOST_ROUNDS && performance.now() < end); round++) {
    for (const index of order) times[index].push(await turn(peers[index], inputs));
    if (round % 2 && order.length > 2) order.push(order.shift());
    order.reverse();
  }
  return times;
}

/** The peer with the best time in a short trial. */
export async function fastest(peers) {
  if (peers.length === 1) return peers[0];
  const best = (await interleave(peers, { rounds: 2, fillMs: 300 })).map((times) => Math.min(...times));
  return peers[best.indexOf(Math.min(...best))];
}
