// Throwaway Spark Connect servers on loopback, and databases on the one that the tests share.
import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { connect } from "tidychain";
import { freePort, throwawayServer } from "../../support/server.js";
import { findOrInstallSpark } from "./install.js";
import { rawSql } from "./support.js";

export const URL_VARIABLE = "TIDYCHAIN_SPARK_URL";

/** The URL of the server that the tests share, with these parameters too. */
export function sparkUrl(parameters = "") {
  const url = process.env[URL_VARIABLE];
  if (!url) throw new Error(`These tests need Spark. Run them with npm run test:spark, or set ${URL_VARIABLE}.`);
  return url.includes("/;") ? url + parameters : `${url.replace(/\/$/, "")}/${parameters}`;
}

/** The URL of a new, empty database. */
export async function freshSparkUrl() {
  const name = `test_${randomUUID().replaceAll("-", "")}`;
  const db = await connect(sparkUrl());
  await rawSql(db, `CREATE DATABASE ${name}`).finally(() => db.close());
  return sparkUrl(`;database=${name}`);
}

/** Only the line that says that the server is up. */
const LOGGING = `
rootLogger.level = off
rootLogger.appenderRef.console.ref = console
appender.console.type = Console
appender.console.name = console
appender.console.target = SYSTEM_ERR
logger.start.name = org.apache.spark.sql.connect.service.SparkConnectServer
logger.start.level = info
`;

/** For thousands of queries over a few rows each, where planning and compiling take all the time. */
export const FOR_TINY_QUERIES = {
  "spark.sql.shuffle.partitions": 1,
  "spark.sql.adaptive.enabled": false,
  "spark.sql.codegen.wholeStage": false,
  "spark.sql.codegen.factoryMode": "NO_CODEGEN",
  "spark.driver.extraJavaOptions": "-XX:+UseParallelGC -XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=256m",
};

/** Starts a server. `restart` kills it, and starts it again on the same port. */
export async function startSpark({ master = "local[2]", settings = FOR_TINY_QUERIES } = {}) {
  const installed = findOrInstallSpark();
  const { folder, watch, kill, stop } = throwawayServer("Spark", {
    readyText: "Spark Connect server started",
    crashSignal: "SIGKILL",
  });
  // Executors write into Spark's own folder, so the server gets one of its own.
  for (const name of ["bin", "jars"]) symlinkSync(join(installed, name), join(folder, name));
  for (const name of ["conf", "tmp"]) mkdirSync(join(folder, name));
  writeFileSync(join(folder, "conf", "log4j2.properties"), LOGGING);

  const port = await freePort();
  const all = {
    "spark.master": master,
    "spark.driver.memory": "3g",
    "spark.driver.defaultJavaOptions": `-Djava.io.tmpdir=${join(folder, "tmp")}`,
    "spark.driver.bindAddress": "127.0.0.1",
    "spark.driver.host": "127.0.0.1",
    "spark.connect.grpc.binding.address": "127.0.0.1",
    "spark.connect.grpc.binding.port": port,
    "spark.ui.enabled": false,
    "spark.sql.ui.retainedExecutions": 10,
    ...settings,
  };
  const args = [
    ...Object.entries(all).flatMap(([name, value]) => ["--conf", `${name}=${value}`]),
    ...["--class", "org.apache.spark.sql.connect.service.SparkConnectServer", "spark-internal"],
  ];
  const env = {
    ...process.env,
    SPARK_HOME: folder,
    SPARK_CONF_DIR: join(folder, "conf"),
    SPARK_LOCAL_IP: "127.0.0.1",
    SPARK_SCALA_VERSION: "2.13",
  };
  const program = join(folder, "bin", "spark-submit");
  const start = () => watch(spawn(program, args, { cwd: folder, env, stdio: ["ignore", "ignore", "pipe"] }));

  await start();
  return { url: `sc://127.0.0.1:${port}`, stop, restart: () => kill().then(start) };
}
