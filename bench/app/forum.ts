// What a forum asks of its members and their messages. An index can answer each but the last, which reads them all.
// bench/workloads/forum.sql has each as SQL, with the values that it is called with.
import { chain } from "tidychain/macro";
import { members, messages } from "./forum-schema.js";

export const signIn = (given: string) => chain(members, filter(mail.toLowerCase() == !!given), select(id, nick));

export const search = (word: string) => chain(members, filter(about.includes(!!word)), arrange(id), select(id, nick));

export const searchAnyCase = (word: string) =>
  chain(members, filter(about.toLowerCase().includes(!!word)), arrange(id), select(id, nick));

export const complete = (typed: string) =>
  chain(members, filter(nick.startsWith(!!typed)), arrange(id), select(id, nick));

export const recentlyActive = () => chain(members, arrange(desc(active_at), id), head(20), select(id, nick, active_at));

export function olderMessages(instant: string, last: number) {
  const at = new Date(instant);
  return chain(
    messages,
    filter(sent_at < !!at || (sent_at == !!at && id < !!last)),
    arrange(desc(sent_at), desc(id)),
    head(20),
    select(id, topic, sent_at),
  );
}

export const lessPopular = (score: number, last: number) =>
  chain(
    messages,
    filter(votes < !!score || (votes == !!score && id < !!last)),
    arrange(desc(votes), desc(id)),
    head(20),
    select(id, topic),
  );

const written = chain(messages, count(author));
const newest = chain(messages, arrange(desc(sent_at)), sliceHead(3, { $by: author }), select(author, sent_at, topic));

export const pageWithCounts = (after: number) =>
  chain(
    members,
    filter(id > !!after),
    leftJoin(written, { id: author }),
    arrange(id),
    head(20),
    transmute({ id, nick, n: n ?? 0 }),
  );

export const pageWithNewest = (after: number) =>
  chain(
    members,
    filter(id > !!after),
    arrange(id),
    head(20),
    innerJoin(newest, { id: author }),
    arrange(id, desc(sent_at)),
    select(id, nick, sent_at, topic),
  );

export const ofMonth = (y: number, m: number) =>
  chain(messages, filter(year(sent_at) == !!y, month(sent_at) == !!m), count());

export const ofDay = (day: string) =>
  chain(messages, filter(asDate(sent_at) == !!day), arrange(sent_at), select(id, topic));

export const allWithCounts = (after: number) =>
  chain(members, filter(id > !!after), innerJoin(written, { id: author }), summarize({ most: max(n), writers: n() }));
