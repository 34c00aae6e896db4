// A connection for as long as tidychain has it, in the session that the dialect needs.
import type { Connection } from "../../contract/driver.js";
import { plain } from "../../contract/request.js";
import { translate } from "../../engines/mysql/errors.js";
import { listViews, requireKnownVersion, requireUnicode } from "../../engines/mysql/server.js";
import type { SessionStatements } from "../../engines/mysql/settings.js";
import { unsent } from "../../engines/unsent.js";
import { GRACE_MS } from "../../sessions/deadlines.js";
import { StreamCursor } from "./cursor.js";
import type { PhysicalConnection } from "./physical.js";

/** Flags in the server's status. */
export const IN_TRANSACTION = 1;
export const AUTOCOMMIT = 2;

export interface SessionConnection extends Required<Pick<Connection, "run" | "stream">> {
  /** Makes the session's settings, as the first statement would. Gives the server's status from that time. */
  enter(): Promise<number>;
  /** Restores the application's settings. Never fails, but may close the connection. */
  leave(): Promise<void>;
}

export function inSession(
  physical: PhysicalConnection,
  session: SessionStatements,
  prepare: boolean,
): SessionConnection {
  let entered: Promise<number> | undefined;
  let hasSettings = false;
  let cursor: StreamCursor | undefined;

  async function say(sql: string): Promise<number> {
    await cursor?.drain();
    return (await physical.run(sql, [], plain(sql))).status!;
  }

  async function setUp(): Promise<number> {
    const isNew = !physical.views;
    if (!isNew && !session.leave) return AUTOCOMMIT;
    if (isNew) await requireKnownVersion(physical);
    if (isNew && session.leave) await requireUnicode(physical);
    const status = await say(session.enter);
    hasSettings = true;
    physical.views ??= await listViews(physical);
    return status;
  }

  function enter(): Promise<number> {
    entered ??= setUp().catch((error: unknown) => {
      throw unsent(translate(error, plain("")));
    });
    return entered;
  }

  async function ready(): Promise<void> {
    await enter();
    await cursor?.drain();
    cursor = undefined;
  }

  return {
    enter,
    async run(sql, params, request) {
      await ready();
      return physical.run(sql, params, request, prepare);
    },
    async stream(sql, params, request) {
      await ready();
      request.signal?.throwIfAborted();
      cursor = new StreamCursor(physical, sql, params, request, prepare);
      return cursor;
    },
    async leave() {
      const restore = hasSettings && session.leave;
      entered = undefined;
      hasSettings = false;
      if (!restore) return cursor?.drain();
      // No caller's deadline covers this.
      const timer = setTimeout(() => physical.destroy(), GRACE_MS * 2);
      await say(restore).catch(() => physical.destroy());
      clearTimeout(timer);
    },
  };
}
