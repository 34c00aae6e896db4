// Puts one client through the driver suite and the corpus, under whichever runtime runs this file, and prints a report.
// Its arguments are the client's name in subjects.js, the compiled corpus, and for a server its URL.
import process from "node:process";
import { pathToFileURL } from "node:url";
import { driverSuite } from "../../dist/cjs/macro/driver-suite/index.js";
import { runCorpus } from "./run-corpus.js";
import { SUBJECTS } from "./subjects.js";

const [name, corpusPath, url] = process.argv.slice(2);
const { runsCorpus, ...subject } = await SUBJECTS[name](url);

const suite = { passed: 0, failed: [] };
for (const test of driverSuite(subject)) {
  await test.run().then(
    () => suite.passed++,
    (error) => suite.failed.push(`${test.name}: ${error.message.slice(0, 600)}`),
  );
}
const db = await subject.open({});
const corpus = await (runsCorpus ?? runCorpus)(db, await import(pathToFileURL(corpusPath).href), corpusPath);
process.stdout.write(`${JSON.stringify({ suite, corpus })}\n`, () => process.exit(0));
