import { zoneName } from "../contract/zones.js";
import { type Check, refuse } from "./checks.js";

export const checkZone: Check<string> = (value, label) =>
  (typeof value === "string" && zoneName(value)) ||
  refuse(value, label, 'the IANA name of a time zone, such as "Europe/London"');
