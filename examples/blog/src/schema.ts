import { type Database, enumOf, integer, table, text, TidychainError, timestamp } from "tidychain";

export const authors = table("authors", { id: integer().primaryKey(), name: text() });

export const posts = table(
  "posts",
  {
    id: integer().primaryKey().generated(),
    authorId: integer().named("author_id"),
    title: text(),
    summary: text().nullable(),
    body: text(),
    words: integer().nullable(),
    posted: timestamp(),
  },
  { indexes: [["posted", "id"]] },
);

export const postTags = table("post_tags", {
  postId: integer().named("post_id").primaryKey(),
  tag: text().primaryKey(),
});

export const comments = table(
  "comments",
  {
    id: integer().primaryKey().generated(),
    postId: integer().named("post_id"),
    parentId: integer().named("parent_id").nullable(),
    text: text(),
  },
  { indexes: [["postId"], ["parentId"]] },
);

export const postViews = table("post_views", { postId: integer().named("post_id").primaryKey(), views: integer() });

export const jobs = table(
  "jobs",
  { id: integer().primaryKey().generated(), postId: integer().named("post_id"), state: enumOf("new", "done") },
  { indexes: [["state", "id"]] },
);

/** Creates all the tables, unless an earlier start has. A real application leaves this to its migration tool. */
export async function createTables(db: Database): Promise<void> {
  try {
    await db.transaction(async (tx) => {
      await tx.copyTo(authors, [
        { id: 1, name: "Ada" },
        { id: 2, name: "Grace" },
      ]);
      for (const empty of [posts, postTags, comments, postViews, jobs]) await tx.copyTo(empty, []);
    });
  } catch (error) {
    if (!(error instanceof TidychainError && error.code === "TABLE_EXISTS")) throw error;
  }
}
