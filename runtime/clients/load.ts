import { loadPackage } from "../contract/packages.js";

/** Loads the package of a client. */
export const loadPeer = <Exports>(name: string, version: string): Promise<Exports> =>
  loadPackage(name, `${name}@${version}`, "The driver");
