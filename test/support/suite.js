import { driverSuite } from "tidychain/driver/suite";

/** Declares the driver suite's tests for one client. */
export function testDriver(test, client, options) {
  for (const { name, run } of driverSuite(options)) {
    test.serial(`${client}: ${name}`, (t) => t.notThrowsAsync(run));
  }
}

/** The suite's `port` and `open` for a server at `url`. `connect` gets the URL that leads through the suite's relay. */
export function onServer(url, connect) {
  const { port } = new URL(url);
  return {
    port: Number(port),
    open: (options, relayed = port) => connect(Object.assign(new URL(url), { port: relayed }).href, options),
  };
}
