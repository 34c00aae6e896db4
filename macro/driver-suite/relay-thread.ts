// The relay's own thread. Some clients block the main one while they talk to their server.
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { parentPort, workerData } from "node:worker_threads";
import { type RelayData, STATE } from "./relay.js";

const { target, state } = workerData as RelayData;

function pass(client: Socket): void {
  const server = connect(target, "127.0.0.1");
  const number = Atomics.add(state, STATE.accepted, 1);
  const wasDeaf = Atomics.load(state, STATE.isDeaf) === 1;
  const isSilent = (): boolean => wasDeaf || number < Atomics.load(state, STATE.silentBelow);
  const end = (): void => [client, server].forEach((socket) => socket.destroy());
  client.on("data", (data) => isSilent() || server.write(data));
  client.on("end", () => isSilent() || server.end());
  client.on("error", end).on("close", end);
  server.on("data", (data) => {
    if (number < Atomics.load(state, STATE.cutBelow)) end();
    else if (!isSilent()) client.write(data);
  });
  server.on("error", () => isSilent() || end()).on("close", () => isSilent() || client.end());
}

const listener = createServer({ allowHalfOpen: true }, pass).listen(0, "127.0.0.1", () => {
  parentPort!.postMessage((listener.address() as AddressInfo).port);
});
