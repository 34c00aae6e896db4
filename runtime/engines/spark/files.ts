// How a column of a `file(...)` source becomes its declared type depends on the files. So the build leaves a mark there,
// and the statement brings the code that looks at them.
import { type Edit, edited } from "../../contract/edits.js";
import type { Request } from "../../contract/request.js";
import type { Ask } from "./own.js";

/** Stands among the `functions` of a statement that reads files. */
export interface FileReader {
  readonly name: string;
  /** A SELECT of the declared columns from the files at `path`. `bind` gives the placeholder of a text. */
  select(path: string, spec: never, ask: Ask, bind: (text: string) => string): Promise<string>;
}

/** The request with a SELECT that Spark can run by itself in the place of each file. */
export async function withFiles(request: Request, ask: Ask): Promise<Request> {
  const { statement } = request;
  const reader = statement.functions?.find((each): each is FileReader => "select" in each);
  if (!reader) return request;
  const slots = [...statement.slots];
  const values = [...request.values];
  const bind = (text: string): string => `:p${slots.push(values.push(text) - 1)}`;
  const edits: Edit[] = [];
  for (const mark of statement.marks ?? []) {
    if (mark.kind !== "file") continue;
    const select = await reader.select(mark.path ?? (values[mark.slot!] as string), mark.spec as never, ask, bind);
    edits.push({ ...mark, text: `(${select})` });
  }
  return { ...request, statement: { ...edited(statement, edits), slots }, values };
}
