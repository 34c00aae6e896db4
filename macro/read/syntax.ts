// The syntax of the chain language: the part of JavaScript that it borrows, with a span on everything.
import type { Span } from "../diagnostics/diagnostic.js";
import type { ts } from "../typescript.js";

interface Base {
  readonly span: Span;
  /** Opaque outside `read/`, which looks declarations up from it. */
  readonly node: ts.Node;
  /** For syntax from the body of a definition: the name that the definition was used by. */
  readonly through?: Syntax;
  /** Set for an argument that stands in the place of a parameter. */
  readonly passed?: boolean;
  /** For such an argument: where the parameter stood. */
  readonly standsFor?: Span;
}

export interface Name extends Base {
  readonly kind: "name";
  readonly name: string;
  /** Set if the name was spelled by a constant or a selector, so that it can only be a column. */
  readonly exact?: boolean;
}

export interface Literal extends Base {
  readonly kind: "literal";
  readonly value: string | number | bigint | boolean | null;
}

export interface Call extends Base {
  readonly kind: "call";
  readonly callee: Syntax;
  readonly args: readonly Syntax[];
}

export interface Member extends Base {
  readonly kind: "member";
  readonly target: Syntax;
  readonly name: string;
  readonly nameSpan: Span;
}

export interface Entry {
  /** Absent for a spread. */
  readonly key?: Syntax;
  readonly computed?: boolean;
  readonly value: Syntax;
}

export interface ObjectSyntax extends Base {
  readonly kind: "object";
  readonly entries: readonly Entry[];
}

export interface Template extends Base {
  readonly kind: "template";
  readonly tag?: Syntax;
  readonly texts: readonly string[];
  readonly holes: readonly Syntax[];
}

export interface Arrow extends Base {
  readonly kind: "arrow";
  readonly parameters: readonly ArrowParameter[];
  readonly body: Syntax;
}

export interface ArrowParameter {
  readonly name: string;
  readonly rest: boolean;
  readonly fallback?: Syntax;
}

export interface Binary extends Base {
  readonly kind: "binary";
  readonly operator: string;
  readonly left: Syntax;
  readonly right: Syntax;
}

export interface Regex extends Base {
  readonly kind: "regex";
  readonly pattern: string;
  readonly flags: string;
}

export type Syntax =
  | Name
  | Literal
  | Call
  | Member
  | ObjectSyntax
  | Template
  | Arrow
  | Binary
  | Regex
  | (Base &
      /** `!!x`. Its `node` is the `x`. */
      (
        | { readonly kind: "value" }
        /** A use of an arrow's parameter. It points at its arrow, so that no substitution can capture a column. */
        | { readonly kind: "parameter"; readonly arrow: ts.Node; readonly index: number }
        | { readonly kind: "unary"; readonly operator: string; readonly operand: Syntax }
        | { readonly kind: "conditional"; readonly test: Syntax; readonly yes: Syntax; readonly no: Syntax }
        /** `target[index]`, unless the index is a string, which makes it a member. */
        | { readonly kind: "index"; readonly target: Syntax; readonly index: Syntax }
        | { readonly kind: "array"; readonly items: readonly Syntax[] }
        | { readonly kind: "spread"; readonly operand: Syntax }
        /** JavaScript that chains lack. It is an error only where its meaning is asked for. */
        | { readonly kind: "unsupported"; readonly message: string; readonly hint?: string }
      ));

export const calledName = (syntax: Syntax): string | undefined =>
  syntax.kind === "call" && syntax.callee.kind === "name" ? syntax.callee.name : undefined;

export const isCallOf = (syntax: Syntax, ...names: string[]): syntax is Call =>
  names.includes(calledName(syntax) as string);

export const columnName = (name: string, { span, node }: Syntax): Name => ({
  kind: "name",
  name,
  exact: true,
  span: { ...span, label: name },
  node,
});

/** A copy of `syntax` with `change` applied to each of its direct parts. */
export function mapParts(syntax: Syntax, change: (part: Syntax) => Syntax): Syntax {
  const all = (parts: readonly Syntax[]): Syntax[] => parts.map((part) => change(part));
  switch (syntax.kind) {
    case "call":
      return { ...syntax, callee: change(syntax.callee), args: all(syntax.args) };
    case "member":
      return { ...syntax, target: change(syntax.target) };
    case "index":
      return { ...syntax, target: change(syntax.target), index: change(syntax.index) };
    case "object": {
      const entries = syntax.entries.map((each) => ({
        ...each,
        key: each.key && change(each.key),
        value: change(each.value),
      }));
      return { ...syntax, entries };
    }
    case "template":
      return { ...syntax, holes: all(syntax.holes) };
    case "arrow": {
      const parameters = syntax.parameters.map((each) => ({
        ...each,
        fallback: each.fallback && change(each.fallback),
      }));
      return { ...syntax, parameters, body: change(syntax.body) };
    }
    case "binary":
      return { ...syntax, left: change(syntax.left), right: change(syntax.right) };
    case "unary":
    case "spread":
      return { ...syntax, operand: change(syntax.operand) };
    case "conditional":
      return { ...syntax, test: change(syntax.test), yes: change(syntax.yes), no: change(syntax.no) };
    case "array":
      return { ...syntax, items: all(syntax.items) };
    default:
      return syntax;
  }
}

export function partsOf(syntax: Syntax): Syntax[] {
  const parts: Syntax[] = [];
  mapParts(syntax, (part) => {
    parts.push(part);
    return part;
  });
  return parts;
}
