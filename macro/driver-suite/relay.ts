import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";

interface Pair {
  readonly sockets: readonly Socket[];
  fate?: "silent" | "cut";
}

/** Stands between a client and its server on this machine, and breaks the connections that are open. */
export class Relay {
  /** Whether new connections are silent from the start. */
  isDeaf = false;
  readonly #pairs = new Set<Pair>();
  readonly #server = createServer({ allowHalfOpen: true }, (client) => this.#pass(client));

  private constructor(private readonly target: number) {}

  static async to(port: number): Promise<Relay> {
    const relay = new Relay(port);
    await once(relay.#server.listen(0, "127.0.0.1"), "listening");
    return relay;
  }

  get port(): number {
    return (this.#server.address() as AddressInfo).port;
  }

  #pass(client: Socket): void {
    const server = connect(this.target, "127.0.0.1");
    const pair: Pair = { sockets: [client, server], fate: this.isDeaf ? "silent" : undefined };
    const end = (): void => pair.sockets.forEach((socket) => socket.destroy());
    this.#pairs.add(pair);
    client.on("data", (data) => pair.fate !== "silent" && server.write(data));
    client.on("end", () => pair.fate !== "silent" && server.end());
    client.on("error", end).on("close", end);
    server.on("data", (data) => {
      if (pair.fate === "cut") end();
      if (!pair.fate) client.write(data);
    });
    server.on("error", end).on("close", () => pair.fate !== "silent" && client.end());
  }

  /** Nothing passes the open connections any more, and nothing says so. New ones work. */
  silence(): void {
    for (const pair of this.#pairs) pair.fate = "silent";
  }

  /** The server still gets the next statement on each open connection, and the client a reset for its answer. */
  cutAtNextAnswer(): void {
    for (const pair of this.#pairs) pair.fate = "cut";
  }

  close(): void {
    for (const { sockets } of this.#pairs) sockets.forEach((socket) => socket.destroy());
    this.#server.close();
  }
}
