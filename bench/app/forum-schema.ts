import { integer, table, text, timestamp } from "tidychain";

export const members = table(
  "members",
  { id: integer().primaryKey(), mail: text(), nick: text(), about: text(), active_at: timestamp().nullable() },
  { indexes: [[{ lower: "mail" }], ["nick"], [{ trigrams: "about" }], ["active_at"]] },
);

export const messages = table(
  "messages",
  { id: integer().primaryKey(), author: integer(), sent_at: timestamp(), topic: text(), votes: integer() },
  {
    indexes: [
      ["author", "sent_at"],
      ["sent_at", "id"],
      ["votes", "id"],
    ],
  },
);
