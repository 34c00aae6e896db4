import type { Sql } from "postgres";
import { type Parser, PARSERS } from "../../engines/postgres/values.js";

interface ResultColumn {
  readonly type: number;
  readonly parser?: Parser | null;
  /** The client sets this where it has a parser of its own that reads the bytes directly. */
  readonly decode?: unknown;
}

export type ParserChoice = (column: ResultColumn) => Parser | undefined;

/** Keeps the client's faster parser for booleans, small integers and instants, where that is sure to be right. */
export function parserChoiceFor(sql: Sql): ParserChoice {
  // A column's `decode` is the client's own, unless one of the application's types brings one.
  const ownTypes = Object.values(sql.options.types as Record<string, { parse?: unknown; decode?: unknown }>);
  const isStock = ownTypes.every(({ parse, decode }) => !decode || parse === PARSERS[20]);
  return ({ type, parser, decode }) => {
    const isSafe =
      type === 1184 ? sql.parameters.DateStyle?.startsWith("ISO") : type === 16 || type === 21 || type === 23;
    return (isStock && !!decode && isSafe && parser) || PARSERS[type];
  };
}
