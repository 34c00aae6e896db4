import { table, timestamp } from "tidychain";
import { chain } from "tidychain/macro";

export const visits = table("visits", { at: timestamp() });

export const startInUtc = chain(visits, count({ day: floorDate(at, "day") }));
export const startInZone = chain(visits, count({ day: floorDate(at, "day", { $zone: "Europe/London" }) }));
export const dateInUtc = chain(visits, count({ day: asDate(at) }));
export const dateInZone = chain(visits, count({ day: asDate(at, { $zone: "Europe/London" }) }));
