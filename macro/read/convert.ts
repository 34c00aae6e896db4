// Turns TypeScript's tree of a chain into `Syntax`.
import { fail, type Span } from "../diagnostics/diagnostic.js";
import { LIMITS } from "../limits.js";
import { ts } from "../typescript.js";
import { literalValue } from "./constants.js";
import { type FunctionNode, onlyResult, unquoted, unwrap } from "./nodes.js";
import type { Entry, Syntax } from "./syntax.js";

const USE_VALUE = "To compute a value in JavaScript, write !!(...) around it.";

const syntaxByNode = new WeakMap<ts.Node, Syntax>();

export function syntaxOf(node: ts.Node): Syntax {
  let syntax = syntaxByNode.get(node);
  if (!syntax) syntaxByNode.set(node, (syntax = new Converter(node.getSourceFile()).convert(node)));
  return syntax;
}

class Converter {
  private readonly arrows: FunctionNode[] = [];
  private depth = 0;

  constructor(private readonly file: ts.SourceFile) {}

  private span(node: ts.Node): Span {
    return { file: this.file, start: node.getStart(this.file), end: node.end };
  }

  convert(wrapped: ts.Node): Syntax {
    const node = unwrap(wrapped);
    if (++this.depth > LIMITS.nesting) {
      const hint = "Split it over several columns, or use isIn() for a long list of alternatives.";
      fail(this.span(node), `This expression nests more than ${LIMITS.nesting} levels deep, which is the limit.`, hint);
    }
    const syntax = this.simple(node) ?? this.compound(node) ?? this.unsupported(node);
    this.depth--;
    return syntax;
  }

  private all(nodes: readonly ts.Node[]): Syntax[] {
    return nodes.map((node) => this.convert(node));
  }

  private simple(node: ts.Node): Syntax | undefined {
    if (ts.isIdentifier(node)) {
      if (!node.text) return undefined;
      for (const arrow of this.arrows.toReversed()) {
        const index = arrow.parameters.findIndex(({ name }) => ts.isIdentifier(name) && name.text === node.text);
        if (index >= 0) return { kind: "parameter", arrow, index, node, span: this.span(node) };
      }
      return { kind: "name", name: node.text, node, span: this.span(node) };
    }
    const value = literalValue(node);
    if (value !== undefined) return { kind: "literal", value, node, span: this.span(node) };
    if (ts.isRegularExpressionLiteral(node)) {
      const end = node.text.lastIndexOf("/");
      return {
        kind: "regex",
        pattern: node.text.slice(1, end),
        flags: node.text.slice(end + 1),
        node,
        span: this.span(node),
      };
    }
    const operand = unquoted(node);
    if (!operand) return undefined;
    const parameter = this.parameterIn(operand);
    if (!parameter) return { kind: "value", node: operand, span: this.span(node) };
    const message = `\`${parameter.text}\` stands for a column or an expression, so it cannot follow !!.`;
    return this.unsupported(parameter, message, "Use it bare, and pass !!value for it where the definition is used.");
  }

  private parameterIn(node: ts.Node): ts.Identifier | undefined {
    if (!this.arrows.length || ts.isFunctionLike(node)) return undefined;
    if (ts.isIdentifier(node)) return this.simple(node)?.kind === "parameter" ? node : undefined;
    if (ts.isPropertyAccessExpression(node)) return this.parameterIn(node.expression);
    if (ts.isPropertyAssignment(node)) return this.parameterIn(node.initializer);
    return ts.forEachChild(node, (child) => this.parameterIn(child));
  }

  private compound(node: ts.Node): Syntax | undefined {
    const span = this.span(node);
    if (ts.isCallExpression(node)) {
      return { kind: "call", callee: this.convert(node.expression), args: this.all(node.arguments), node, span };
    }
    if (ts.isBinaryExpression(node)) {
      const operator = ts.tokenToString(node.operatorToken.kind)!;
      return { kind: "binary", operator, left: this.convert(node.left), right: this.convert(node.right), node, span };
    }
    if (ts.isPropertyAccessExpression(node)) {
      const target = this.convert(node.expression);
      return { kind: "member", target, name: node.name.text, nameSpan: this.span(node.name), node, span };
    }
    if (ts.isElementAccessExpression(node) && ts.isStringLiteralLike(node.argumentExpression)) {
      const key = node.argumentExpression;
      return {
        kind: "member",
        target: this.convert(node.expression),
        name: key.text,
        nameSpan: this.span(key),
        node,
        span,
      };
    }
    if (ts.isElementAccessExpression(node)) {
      const [target, index] = this.all([node.expression, node.argumentExpression]);
      return { kind: "index", target: target!, index: index!, node, span };
    }
    if (ts.isPrefixUnaryExpression(node)) {
      return {
        kind: "unary",
        operator: ts.tokenToString(node.operator)!,
        operand: this.convert(node.operand),
        node,
        span,
      };
    }
    if (ts.isConditionalExpression(node)) {
      const [test, yes, no] = this.all([node.condition, node.whenTrue, node.whenFalse]);
      return { kind: "conditional", test: test!, yes: yes!, no: no!, node, span };
    }
    if (ts.isObjectLiteralExpression(node)) {
      return { kind: "object", entries: node.properties.map((property) => this.entry(property)), node, span };
    }
    if (ts.isArrayLiteralExpression(node)) return { kind: "array", items: this.all(node.elements), node, span };
    if (ts.isSpreadElement(node)) return { kind: "spread", operand: this.convert(node.expression), node, span };
    if (ts.isTemplateExpression(node)) return { kind: "template", ...this.template(node), node, span };
    if (ts.isTaggedTemplateExpression(node)) {
      return { kind: "template", tag: this.convert(node.tag), ...this.template(node.template), node, span };
    }
    return ts.isArrowFunction(node) || ts.isFunctionExpression(node) ? this.arrow(node) : undefined;
  }

  private template(node: ts.TemplateLiteral): { texts: string[]; holes: Syntax[] } {
    if (!ts.isTemplateExpression(node)) return { texts: [node.text], holes: [] };
    return {
      texts: [node.head.text, ...node.templateSpans.map((part) => part.literal.text)],
      holes: this.all(node.templateSpans.map((part) => part.expression)),
    };
  }

  private entry(property: ts.ObjectLiteralElementLike): Entry {
    if (ts.isSpreadAssignment(property)) return { value: this.convert(property.expression) };
    const { name } = property;
    const computed = ts.isComputedPropertyName(name);
    const key: Syntax = computed
      ? this.convert(name.expression)
      : { kind: "literal", value: name.text, node: name, span: this.span(name) };
    if (ts.isPropertyAssignment(property)) return { key, computed, value: this.convert(property.initializer) };
    if (ts.isShorthandPropertyAssignment(property) && !property.equalsToken) return { key, value: this.convert(name) };
    return { key, value: this.unsupported(property, "Write this entry as `name: expression`.") };
  }

  private arrow(node: ts.ArrowFunction | ts.FunctionExpression): Syntax {
    const result = onlyResult(node);
    if (!result || (ts.isBlock(node.body) && node.body.statements.length > 1)) {
      return this.unsupported(node, "A function in a chain may only return one expression.", "Write (x) => x * 2.");
    }
    const pattern = node.parameters.find(({ name }) => !ts.isIdentifier(name));
    if (pattern) return this.unsupported(pattern, "A parameter in a chain must be a plain name.");
    const fallbacks = node.parameters.map(({ initializer }) => initializer && this.convert(initializer));
    const parameters = node.parameters.map(({ name, dotDotDotToken }, i) => ({
      name: (name as ts.Identifier).text,
      rest: Boolean(dotDotDotToken),
      fallback: fallbacks[i],
    }));
    this.arrows.push(node);
    const body = this.convert(result);
    this.arrows.pop();
    return { kind: "arrow", parameters, body, node, span: this.span(node) };
  }

  private unsupported(node: ts.Node, message?: string, hint?: string): Syntax {
    const span = this.span(node);
    if (message) return { kind: "unsupported", message, hint, node, span };
    if (span.start >= span.end) {
      const at = { ...span, start: span.end };
      return { kind: "unsupported", message: "An expression is missing here.", node, span: at };
    }
    return { kind: "unsupported", message: "A chain cannot use this syntax.", hint: USE_VALUE, node, span };
  }
}
