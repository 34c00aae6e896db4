// Where CONVERT_TZ would give null, or its argument unchanged.
import test from "ava";
import { createLab } from "../../support/lab.js";
import { loadZones } from "./zones.js";

await loadZones(["Europe/London"]);
const rows = ["1960-07-01", "2024-07-01", "2040-07-01"].map((day, id) => ({ id, at: new Date(day) }));
const lab = await createLab(test, { times: { columns: { id: "integer()", at: "timestamp()" }, rows } }, ["mysql"]);
const hourOf = (id, zone) => `chain(times, filter(id == ${id}), transmute({ h: hour(at, { $zone: ${zone} }) }))`;

test.serial("a zone that the server lacks is an error", async (t) => {
  await lab.expectFailure(t, hourOf(1, '"Africa/Nairobi"'), /lacks this time zone/);
  await lab.expectFailure(t, hourOf(1, "!!zone"), /lacks this time zone/, { params: { zone: "Africa/Nairobi" } });
  const filtered = 'chain(times, filter(id == 1, today({ $zone: "Africa/Nairobi" }) > "2000-01-01"))';
  await lab.expectFailure(t, filtered, /lacks this time zone/);
});

test.serial("a year that the server cannot convert is an error", async (t) => {
  await lab.expectRows(t, hourOf(0, '"Europe/London"'), [[1]]);
  await lab.expectFailure(t, hourOf(2, '"Europe/London"'), /up to 2037/);
  await lab.expectFailure(t, hourOf(0, "!!zone"), /from 1970 to 2037/, { params: { zone: "Europe/London" } });
});
