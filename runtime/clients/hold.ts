/** A client's transaction that lasts as long as a function, held open from outside. */
export interface Held<Inside> {
  readonly inside: Inside;
  /** Lets the function return, and waits until the client has committed. */
  commit(): Promise<unknown>;
  /** Lets the function throw, and waits until the client has rolled back. */
  rollback(): Promise<unknown>;
}

const UNDO = /* @__PURE__ */ new Error("The transaction is rolled back.");

export function hold<Inside>(
  start: (work: (inside: Inside) => Promise<void>) => Promise<unknown>,
): Promise<Held<Inside>> {
  return new Promise((resolve, reject) => {
    const ended = start((inside) => {
      return new Promise((leave, abandon) => {
        const commit = (): Promise<unknown> => {
          leave();
          return ended;
        };
        const rollback = (): Promise<unknown> => {
          abandon(UNDO);
          return ended.catch((error: unknown) => error === UNDO || Promise.reject(error));
        };
        resolve({ inside, commit, rollback });
      });
    });
    ended.catch(reject);
  });
}
