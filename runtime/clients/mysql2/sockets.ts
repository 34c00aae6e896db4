// mysql2 closes only its own half of a socket, which a server that does not answer then keeps open, and with it the
// process. So for its own pools, tidychain opens the sockets itself.
import type { Socket } from "node:net";
import type { ConnectionOptions } from "mysql2";

const sockets = new WeakMap<ConnectionOptions, Socket>();

/** Destroys the socket of the connection with this `config`, if it was opened here. */
export const destroySocket = (config: ConnectionOptions): void => void sockets.get(config)?.destroy();

export interface Sockets {
  /** For mysql2's option `stream`. */
  open(connection: { config: ConnectionOptions }): Socket;
  destroyAll(): void;
}

export function ownSockets(): Sockets {
  const { connect } = process.getBuiltinModule("node:net");
  const all = new Set<Socket>();
  return {
    open({ config }) {
      const { socketPath, host, port = 3306, enableKeepAlive: keepAlive, keepAliveInitialDelay } = config;
      const socket = socketPath
        ? connect(socketPath)
        : connect({ host, port, noDelay: true, keepAlive, keepAliveInitialDelay });
      sockets.set(config, socket);
      all.add(socket);
      return socket.once("close", () => all.delete(socket));
    },
    destroyAll() {
      for (const socket of all) socket.destroy();
    },
  };
}
