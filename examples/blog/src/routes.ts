import type { Database, Row } from "tidychain";
import { refuse, type Routes } from "./http.js";
import * as queries from "./queries.js";

const DEFAULT_PAGE = 20;
const MAX_PAGE = 100;
const MAX_LEVELS = 50;

interface Comment {
  id: number;
  text: string;
  replies: Comment[];
}

function treeOf(rows: Row<typeof queries.thread>[]): Comment[] {
  const top: Comment[] = [];
  const repliesTo = new Map<number | null, Comment[]>([[null, top]]);
  for (const { id, parentId, text } of rows) {
    const replies: Comment[] = [];
    repliesTo.set(id, replies);
    repliesTo.get(parentId)!.push({ id, text, replies });
  }
  return top;
}

export function routesFor(db: Database): Routes {
  const findPost = async (id: number) =>
    (await db.first(queries.postById(id))) ?? refuse(404, "There is no such post.");

  return {
    "GET /posts": ({ search }) => {
      const size = Math.min(Number(search.get("size") ?? DEFAULT_PAGE), MAX_PAGE);
      return db.page(queries.feed(size, search.get("tag"), search.get("after")));
    },

    "POST /posts": async (call) => {
      type Draft = { authorId: number; title: string; body: string; tags?: string[] };
      const { authorId, title, body, tags = [] } = await call.body<Draft>();
      if (!Array.isArray(tags)) refuse(400, "tags must be an array.");
      if (!(await db.first(queries.authorById(authorId)))) refuse(400, "There is no such author.");
      return db.transaction(async (tx) => {
        const { id } = (await tx.first(queries.addPost({ authorId, title, body, posted: new Date() })))!;
        await tx.execute(queries.addTags(tags.map((tag) => ({ postId: id, tag }))));
        await tx.execute(queries.addJob(id));
        return { id };
      });
    },

    "GET /posts/:id": ({ id }) => findPost(id),

    "PATCH /posts/:id": async ({ id, body }) => {
      const changes = await body<Parameters<typeof queries.editPost>[1]>();
      return db.transaction(async (tx) => {
        const post = (await tx.first(queries.editPost(id, changes))) ?? refuse(404, "There is no such post.");
        if (changes.body !== undefined) await tx.execute(queries.addJob(id));
        return post;
      });
    },

    "POST /posts/:id/views": async ({ id }) => {
      await findPost(id);
      return db.first(queries.countView(id));
    },

    "POST /posts/:id/comments": async ({ id, body }) => {
      const { text, parentId = null } = await body<{ text: string; parentId?: number | null }>();
      await findPost(id);
      if (parentId !== null) {
        const { n: level } = (await db.first(queries.levelOf(id, parentId)))!;
        if (level === 0) refuse(400, "This post has no such comment.");
        if (level >= MAX_LEVELS) refuse(400, `A thread has at most ${MAX_LEVELS} levels.`);
      }
      return db.first(queries.addComment({ postId: id, parentId, text }));
    },

    "GET /posts/:id/comments": async ({ id }) => {
      await findPost(id);
      return treeOf(await db.collect(queries.thread(id)));
    },

    "GET /jobs": () => db.collect(queries.jobCounts),
  };
}
