// The REPL on a terminal. Node's own edits the lines and keeps the history.
import { once } from "node:events";
import { homedir } from "node:os";
import { join } from "node:path";
import repl from "node:repl";
import { describeError } from "../session/session.js";
import type { Source } from "../session/sources.js";
import { complete } from "./complete.js";
import { type Evaluator, isIncomplete } from "./evaluator.js";
import { Keyboard } from "./keyboard.js";

const LISTED_SOURCES = 30;

function greeting(sources: readonly Source[]): string {
  const names = sources.map(({ name }) => name);
  if (!names.length) return "There is no table or file. Ctrl-D leaves.";
  const listed = names.slice(0, LISTED_SOURCES).join(", ") + (names.length > LISTED_SOURCES ? ", …" : "");
  return `Sources: ${listed}\nTry chain(${names[0]}, head(3)). Tab completes, and Ctrl-D leaves.`;
}

/** Gives the exit code. */
export async function readTerminal(evaluator: Evaluator, sources: readonly Source[]): Promise<number> {
  console.log(greeting(sources));
  const keyboard = new Keyboard(() => evaluator.interrupt());
  /** The earlier lines of an input that is not whole yet. */
  let unfinished = "";
  const server = repl.start({
    input: keyboard,
    output: process.stdout,
    terminal: true,
    useGlobal: true,
    ignoreUndefined: true,
    preview: false,
    completer: (line: string) => complete(evaluator.session, unfinished + line),
    eval(text, _context, _file, done) {
      unfinished = isIncomplete(text) ? text : "";
      if (unfinished) return done(new repl.Recoverable(new SyntaxError("The input is not whole.")), undefined);
      if (!text.trim()) return done(null, undefined);
      // The prompt comes only once the terminal is raw again, as a Ctrl-D that is typed before that is lost.
      void keyboard.interruptibly(() => evaluator.run(text)).then(() => done(null, undefined));
    },
  });
  server.on("SIGINT", () => {
    unfinished = "";
  });
  // A query that nobody waits for must not end the session when it fails.
  process.on("unhandledRejection", (error) => console.error(describeError(error)));
  const history = process.env.TIDYCHAIN_HISTORY ?? join(homedir(), ".tidychain_history");
  const exited = once(server, "exit");
  await keyboard.holding(() => new Promise((resolve) => server.setupHistory(history, resolve)));
  await exited;
  process.stdin.destroy();
  return 0;
}
