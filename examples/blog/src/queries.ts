import { chain } from "tidychain/macro";
import { authors, comments, jobs, posts, postTags, postViews } from "./schema.js";

export const feed = (size: number, wanted: string | null, cursor: string | null) =>
  chain(
    posts,
    when(!!wanted, semiJoin(chain(postTags, filter(tag == !!wanted)), { id: postId })),
    nestJoin(authors, { authorId: id }, { $name: "author" }),
    nestJoin(chain(postTags, arrange(tag)), { id: postId }, { $name: "tags" }),
    arrange(desc(posted), desc(id)),
    transmute({ id, title, summary, posted, author: author[0], tags }),
    page(!!size, { $after: !!cursor }),
  );

export const postById = (wanted: number) =>
  chain(posts, filter(id == !!wanted), leftJoin(postViews, { id: postId }), mutate({ views: views ?? 0 }));

export const authorById = (wanted: number) => chain(authors, filter(id == !!wanted));

export const addPost = (post: { authorId: number; title: string; body: string; posted: Date }) =>
  chain(posts, insert(!!post), returning(id));

export const addTags = (rows: { postId: number; tag: string }[]) =>
  chain(postTags, insert(!!rows, { $onConflict: "skip" }));

export const editPost = (wanted: number, changes: { title?: string; body?: string; summary?: string | null }) =>
  chain(posts, filter(id == !!wanted), update(!!changes, { $only: [title, body, summary] }), returning());

export const setWords = (wanted: number, total: number) =>
  chain(posts, filter(id == !!wanted), update({ words: !!total }));

export const countView = (post: number) =>
  chain(
    postViews,
    upsert(!!{ postId: post, views: 1 }, { $set: { views: left.views + right.views } }),
    returning(views),
  );

export const addComment = (comment: { postId: number; parentId: number | null; text: string }) =>
  chain(comments, insert(!!comment), returning(id));

/** A comment of the post and all those above it, as their number. It is 0 if the post has no such comment. */
export const levelOf = (post: number, comment: number) =>
  chain(
    comments,
    filter(postId == !!post, id == !!comment),
    select(parentId),
    recurse(select({ id: parentId }), innerJoin(comments, id), select(parentId)),
    count(),
  );

/** Each comment comes after the one that it answers. */
export const thread = (post: number) =>
  chain(
    comments,
    filter(postId == !!post, parentId == null),
    transmute({ id, parentId, text, depth: 0 }),
    recurse(
      select({ parentId: id }, depth),
      innerJoin(comments, parentId),
      transmute({ id, parentId, text, depth: depth + 1 }),
    ),
    arrange(depth, id),
  );

export const addJob = (post: number) => chain(jobs, insert(!!{ postId: post, state: "new" }));

export const takeJob = chain(
  jobs,
  filter(state == "new"),
  arrange(id),
  head(1),
  lock({ $skipLocked: true }),
  update({ state: "done" }),
  returning(postId),
);

export const jobCounts = chain(jobs, count(state), arrange(state));

/** It waits for an edit that is under way, so the count is of the latest text. */
export const lockedBody = (wanted: number) => chain(posts, filter(id == !!wanted), lock(), select(body));
