import test from "ava";
import { connect } from "tidychain";
import { onServer, testDriver } from "../../support/suite.js";
import { freshSparkUrl } from "./server.js";

const url = await freshSparkUrl();

/** On a loaded machine, Spark may need longer for a new session than the suite's short timeouts allow. */
async function connectPatiently(address, options) {
  const again = (error) => (error.code === "TIMEOUT" ? connect(address, options) : Promise.reject(error));
  return connect(address, options).catch(again).catch(again);
}

testDriver(test, "Spark Connect", {
  dialect: "spark",
  lacks: ["transactions", "savepoints", "keys"],
  ...onServer(url, connectPatiently),
});
