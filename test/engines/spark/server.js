import { randomUUID } from "node:crypto";
import { connect } from "tidychain";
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
