// A new server has no time zones, and the program that loads them needs the system's own files.
import { createRequire } from "node:module";
import { URL_VARIABLE } from "./server.js";

const { changesOf } = createRequire(import.meta.url)("../../../dist/cjs/runtime/contract/zones.js");
const END_OF_TIMESTAMPS = 2 ** 31 * 1000 - 8 * 86_400_000;

/** Puts these zones into the tables of the tests' server, if this run has one. */
export async function loadZones(names, url = process.env[URL_VARIABLE]) {
  if (!url) return;
  const { createConnection } = await import("mysql2/promise");
  const connection = await createConnection(url);
  try {
    await connection.query("USE mysql");
    // Test files run side by side. The lock ends with the connection.
    await connection.query("SELECT GET_LOCK('zones', 120)");
    for (const name of names) {
      const [known] = await connection.query("SELECT 1 FROM time_zone_name WHERE Name = ?", [name]);
      if (!known.length) await loadZone(connection, name);
    }
  } finally {
    await connection.end();
  }
}

async function loadZone(connection, name) {
  const { initial, changes } = changesOf(name, 0, END_OF_TIMESTAMPS);
  const offsets = [...new Set([initial, ...changes.map(({ after }) => after)])];
  const [{ insertId: id }] = await connection.query("INSERT INTO time_zone (Use_leap_seconds) VALUES ('N')");
  const types = offsets.map((offset, type) => [id, type, offset / 1000, 0, "LMT"]);
  const transitions = changes.map(({ at, after }) => [id, at / 1000, offsets.indexOf(after)]);
  await connection.query("INSERT INTO time_zone_transition_type VALUES ?", [types]);
  if (changes.length) await connection.query("INSERT INTO time_zone_transition VALUES ?", [transitions]);
  await connection.query("INSERT INTO time_zone_name VALUES (?, ?)", [name, id]);
}
