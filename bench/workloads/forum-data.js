// Seeded rows for bench/app/forum-schema.ts. Scale 1 has 3 million members, and three messages for each.
import { dice, listOf } from "../support/dice.js";

const SYLLABLES = [..."bdfgklmnprst"].flatMap((consonant) => [..."aeiou"].map((vowel) => consonant + vowel));
const START = Date.UTC(2016, 0, 1);
const SECONDS = 8 * 365 * 86_400;

export function forumRows(scale) {
  const roll = dice(20_160_101);
  const word = () => listOf(3, () => SYLLABLES[roll(SYLLABLES.length)]).join("");
  const capitalized = (text) => text[0].toUpperCase() + text.slice(1);
  const members = Math.round(3_000_000 * scale);
  const messages = 3 * members;
  return {
    members: listOf(members, (id) => ({
      id,
      mail: `Member${id}@Example.org`,
      nick: capitalized(word()),
      about: listOf(5, () => (roll(20_000) ? word() : "kodure")).join(" "),
      active_at: roll(5) ? new Date(START + 1000 * roll(SECONDS)) : null,
    })),
    messages: listOf(messages, (id) => ({
      id,
      author: 1 + roll(members),
      sent_at: new Date(START + 1000 * Math.floor((SECONDS * id) / messages)),
      topic: `${word()} ${word()}`,
      votes: Math.min(roll(500), roll(500)),
    })),
  };
}
