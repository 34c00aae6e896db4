import test from "ava";
import mysql from "mysql2/promise";
import { connect } from "tidychain";
import { wrap } from "tidychain/mysql";
import { onServer, testDriver } from "../../support/suite.js";
import { freshMysqlUrl } from "./server.js";

const url = await freshMysqlUrl();
const onPool = (uri, options) => wrap(mysql.createPool(uri), options);
const onConnection = async (uri, options) => wrap(await mysql.createConnection(uri), options);

testDriver(test, "connect", { dialect: "mysql", ...onServer(url, connect) });
testDriver(test, "a pool", { dialect: "mysql", ...onServer(url, onPool) });
testDriver(test, "a connection", { dialect: "mysql", lacks: ["reconnecting"], ...onServer(url, onConnection) });
