import test from "ava";
import { connect } from "tidychain";
import { onServer, testDriver } from "../../support/suite.js";
import { freshSparkUrl } from "./server.js";

const url = await freshSparkUrl();

testDriver(test, "Spark Connect", {
  dialect: "spark",
  lacks: ["transactions", "savepoints", "keys"],
  ...onServer(url, connect),
});
