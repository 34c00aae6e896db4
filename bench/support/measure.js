// Timing in interleaved rounds, so that a slow spell of the machine falls on every peer alike.
import assert from "node:assert/strict";
import { setImmediate } from "node:timers/promises";
import { dice } from "./dice.js";

const MOST_ROUNDS = 201;
const TURN_MS = 15;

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
  // V8 leaves some collecting to the event loop, where it would fall on the next peer that awaits anything.
  await setImmediate();
  const start = now();
  for (let pass = 0; pass < passes; pass++) for (const input of inputs) await run(input);
  return (now() - start) / (passes * inputs.length);
}

const roll = dice(20_231_103);

function shuffled(items) {
  const left = [...items];
  return items.map(() => left.splice(roll(left.length), 1)[0]);
}

/**
 * Each peer's time in each round. There are at least `rounds`, and more until `fillMs` have passed.
 * A peer pays for the garbage and the cold caches that the one before it leaves, so each round has a new order.
 */
export async function interleave(peers, { rounds, fillMs = 0, inputs }) {
  const times = peers.map(() => []);
  const end = performance.now() + fillMs;
  for (let round = 0; round < rounds || (round < MOST_ROUNDS && performance.now() < end); round++) {
    for (const index of shuffled([...peers.keys()])) times[index].push(await turn(peers[index], inputs));
  }
  return times;
}

/** The peer with the best time in a short trial. */
export async function fastest(peers) {
  if (peers.length === 1) return peers[0];
  const best = (await interleave(peers, { rounds: 3, fillMs: 1000 })).map((times) => Math.min(...times));
  return peers[best.indexOf(Math.min(...best))];
}

export async function assertAgree([ours, ...others], inputs, work) {
  for (const input of inputs) {
    // Each runs once, as Postgres settles on a plan by a statement's first five values.
    const expected = await ours.run(input);
    assert.ok(expected.length, `${work} gives no rows`);
    for (const { name, run } of others) {
      assert.deepEqual(
        Array.from(await run(input), (row) => ({ ...row })),
        expected,
        `${work}: ${name} differs`,
      );
    }
  }
}

/** Lets V8 compile the peer, and sets its passes so that every peer's turn is about as long. */
export async function warmUp(peer, inputs, quick) {
  const [times] = await interleave([peer], { rounds: 2, fillMs: quick ? 0 : 250, inputs });
  const passMs = Math.min(...times, await turn(peer, inputs)) * inputs.length;
  peer.passes = Math.ceil(TURN_MS / Math.max(passMs, 0.05));
}
