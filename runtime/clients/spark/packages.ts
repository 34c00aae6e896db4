import type * as Grpc from "@grpc/grpc-js";
import type * as Arrow from "@uwdata/flechette";
import type * as Protobuf from "protobufjs";
import { loadPackage } from "../../contract/packages.js";
import { MESSAGES } from "./messages.js";

export interface Packages {
  readonly grpc: typeof Grpc;
  readonly arrow: typeof Arrow;
  readonly messages: Protobuf.Root;
}

/** Whoever lacks one of them probably lacks all. */
const INSTALL = "@grpc/grpc-js@1 protobufjs@8 @uwdata/flechette@2";

let messages: Protobuf.Root | undefined;

export async function loadPackages(): Promise<Packages> {
  const grpc = await loadPackage<typeof Grpc>("@grpc/grpc-js", INSTALL, "The driver");
  const protobuf = await loadPackage<typeof Protobuf>("protobufjs", INSTALL, "The driver");
  const arrow = await loadPackage<typeof Arrow>("@uwdata/flechette", INSTALL, "The driver");
  messages ??= protobuf.parse(MESSAGES).root;
  return { grpc, arrow, messages };
}
