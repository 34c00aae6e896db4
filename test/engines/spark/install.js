// Finds Spark on this machine, or installs it beside these tests.
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { findProgram, findPrograms } from "../../support/programs.js";

const INSTALLED = join(import.meta.dirname, ".tmp");
const entriesOf = (folder) => (existsSync(folder) ? readdirSync(folder) : []);

/** It has the Spark Connect server, in version 4.1 or later. */
const isUsable = (home) =>
  entriesOf(join(home, "jars")).some((jar) => /^spark-connect_[\d.]+-(4\.[1-9]|[5-9]\.)/.test(jar));

/** A prefix is Spark's own folder, or has it as Python's package. Without Python, that lies at the top. */
const homesIn = (prefix) => [
  prefix,
  join(prefix, "pyspark"),
  join(prefix, "site-packages", "pyspark"),
  ...entriesOf(join(prefix, "lib")).map((python) => join(prefix, "lib", python, "site-packages", "pyspark")),
];

function findSpark() {
  const onPath = findPrograms("spark-submit").map((program) => dirname(dirname(realpathSync(program))));
  return [process.env.SPARK_HOME, ...onPath, INSTALLED].filter(Boolean).flatMap(homesIn).find(isUsable);
}

const hasJava = () => Boolean(process.env.JAVA_HOME || findProgram("java"));

/** Gives Spark's folder. */
export function findOrInstallSpark() {
  if (!hasJava()) throw new Error("Spark needs Java 17 or 21. On Debian, run: apt-get install default-jre-headless");
  if (!findSpark()) {
    if (!findProgram("micromamba")) {
      throw new Error("These tests need Spark 4.1 or later in SPARK_HOME or on the PATH, or micromamba to install it.");
    }
    console.error("Installing Spark in test/engines/spark/.tmp. This takes about 500 MB.");
    const from = ["--override-channels", "-c", "conda-forge", "--no-deps", "pyspark=4.1"];
    // Standard output is for the tests' report.
    execFileSync("micromamba", ["create", "-q", "-y", "-p", INSTALLED, ...from], { stdio: ["ignore", 2, 2] });
  }
  return findSpark();
}
