// The parser of the expressions in scenes, which turns their text into formulas.
import {
  add,
  COORDINATES,
  changing,
  constant,
  type Formula,
  joined,
  multiply,
  type Operation,
  subtract,
  type Term,
} from "./terms";
import { suggestion } from "./wording";

/** A number, or the text of an expression. */
export type Value = number | string;
export type Parameters = Record<string, number>;
export type { Formula };

export class ExpressionError extends Error {
  constructor(reason: string, position: number, hint = "") {
    super(`${reason} at position ${position + 1}.${hint && ` ${hint}`}`);
  }
}

const LONGEST = 4000;
const DEEPEST = 100;

const ONE_ARGUMENT = new Map<string, (a: number) => number>([
  ...(
    [
      "sin",
      "cos",
      "tan",
      "asin",
      "acos",
      "atan",
      "sinh",
      "cosh",
      "tanh",
      "exp",
      "log",
      "log10",
      "log2",
      "sqrt",
      "abs",
      "sign",
      "floor",
      "ceil",
      "round",
    ] as const
  ).map((name) => [name, Math[name]] as const),
  ["ln", Math.log],
]);
const TWO_ARGUMENTS = new Map<string, (a: number, b: number) => number>([
  ["min", Math.min],
  ["max", Math.max],
  ["atan2", Math.atan2],
  ["hypot", Math.hypot],
  ["pow", Math.pow],
  ["mod", (a, b) => a - b * Math.floor(a / b)],
]);
const FUNCTION_NAMES = [...ONE_ARGUMENT.keys(), ...TWO_ARGUMENTS.keys()];
export const RESERVED_NAMES = ["x", "y", "z", "t", "u", "pi", ...FUNCTION_NAMES];

const COMPARISON = 1;
const SIGN = 4;
const OPERATORS = new Map<string, [precedence: number, operation: Operation]>([
  ["<", [COMPARISON, (a, b) => +(a < b)]],
  [">", [COMPARISON, (a, b) => +(a > b)]],
  ["<=", [COMPARISON, (a, b) => +(a <= b)]],
  [">=", [COMPARISON, (a, b) => +(a >= b)]],
  ["==", [COMPARISON, (a, b) => +(a === b)]],
  ["!=", [COMPARISON, (a, b) => +(a !== b)]],
  ["+", [2, add]],
  ["-", [2, subtract]],
  ["*", [3, multiply]],
  ["/", [3, (a, b) => a / b]],
  ["^", [5, Math.pow]],
]);

const TOKEN = /(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|[A-Za-z_]\w*|[<>=!]=|\*\*|\S/gu;
/** The characters that word processors and other languages put in place of our signs. */
const SPELLINGS = new Map([
  ["**", "^"],
  ["−", "-"],
  ["×", "*"],
  ["·", "*"],
  ["π", "pi"],
]);

/** Precedence climbing, straight to closures. No text ever reaches `eval` or `Function`. */
class Parser {
  private readonly tokens: { text: string; position: number }[];
  private next = 0;
  private depth = 0;

  constructor(
    text: string,
    private readonly names: Map<string, Term>,
  ) {
    this.tokens = Array.from(text.matchAll(TOKEN), (match) => ({
      text: SPELLINGS.get(match[0]) ?? match[0],
      position: match.index,
    }));
    this.tokens.push({ text: "", position: text.length });
  }

  whole(): Term {
    const term = this.expression(0);
    const { text, position } = this.tokens[this.next];
    if (text)
      throw new ExpressionError(`unexpected "${text}"`, position, /^[\w(]/.test(text) ? "Write products with *." : "");
    return term;
  }

  private expression(lowest: number): Term {
    if (++this.depth > DEEPEST)
      throw new ExpressionError(`more than ${DEEPEST} levels of nesting`, this.tokens[this.next].position);
    let left = this.operand();
    for (let compared = false; ; ) {
      const { text, position } = this.tokens[this.next];
      const [precedence, join] = OPERATORS.get(text) ?? [];
      if (!precedence || !join || precedence < lowest) break;
      if (precedence === COMPARISON && compared)
        throw new ExpressionError("chained comparison", position, "Write (a < x) * (x < b).");
      compared = precedence === COMPARISON;
      this.next++;
      // Powers group to the right.
      const right = this.expression(text === "^" ? precedence : precedence + 1);
      left = joined(join, left, right);
    }
    this.depth--;
    return left;
  }

  private operand(): Term {
    const { text, position } = this.tokens[this.next];
    if (!text) throw new ExpressionError("a value is missing", position);
    this.next++;
    if (text === "+") return this.expression(SIGN);
    if (text === "-") return joined(multiply, constant(-1), this.expression(SIGN));
    if (text === "(") return this.upTo(")");
    if (/^\.?\d/.test(text)) return constant(Number(text));
    if (!/^[A-Za-z_]/.test(text)) throw new ExpressionError(`unexpected "${text}"`, position);
    return this.names.get(text) ?? this.call(text, position);
  }

  private call(name: string, position: number): Term {
    const [unary, binary] = [ONE_ARGUMENT.get(name), TWO_ARGUMENTS.get(name)];
    if (unary) {
      this.expect("(");
      return joined(unary, this.upTo(")"));
    }
    if (binary) {
      this.expect("(");
      return joined(binary, this.upTo(","), this.upTo(")"));
    }
    if (["x", "y", "z", "t"].includes(name))
      throw new ExpressionError(`${this.names.has("v") ? "a transform" : "a size"} cannot depend on ${name}`, position);
    if (name === "u") throw new ExpressionError("only the medium can depend on u", position);
    const known = this.tokens[this.next].text === "(" ? FUNCTION_NAMES : [...this.names.keys()];
    throw new ExpressionError(
      `unknown name "${name}"`,
      position,
      name === "e" ? "Write exp(…)." : suggestion(name, known),
    );
  }

  private upTo(closer: string): Term {
    const term = this.expression(0);
    this.expect(closer);
    return term;
  }

  private expect(wanted: string): void {
    const { text, position } = this.tokens[this.next++];
    if (text !== wanted) throw new ExpressionError(`expected "${wanted}"`, position);
  }
}

const formulaOf = ({ at, many }: Term): Formula =>
  Object.assign((x: number, y: number, z?: number) => at(x, y, z), { many });

function parse(value: Value, parameters: Parameters, variables: [string, Term][]): Formula {
  if (typeof value === "number") return formulaOf(constant(value));
  if (value.length > LONGEST) throw new ExpressionError(`the limit of ${LONGEST} characters is passed`, LONGEST);
  const constants = Object.entries({ ...parameters, pi: Math.PI }).map(
    ([name, number]) => [name, constant(number)] as const,
  );
  return formulaOf(new Parser(value, new Map([...variables, ...constants])).whole());
}

/** The parameters with which expressions are read at a time. Without it, t is 0. */
export const atTime = (parameters: Parameters, t: number): Parameters => ({ ...parameters, t });

const coordinates = COORDINATES.map((term, d): [string, Term] => ["xyz"[d], term]);

/** A formula in the coordinates. */
export const compile = (value: Value, parameters: Parameters = {}): Formula =>
  parse(value, { t: 0, ...parameters }, coordinates);

/** A formula for many times, which reads t from `clock` whenever it is evaluated. */
export const compileInTime = (value: Value, { t: _, ...parameters }: Parameters, clock: { t: number }): Formula =>
  parse(value, parameters, [...coordinates, ["t", changing(() => clock.t)]]);

/** A coefficient, which may depend on the solution too. It reads u from `state` whenever it is evaluated. */
export const compileCoefficient = (value: Value, parameters: Parameters = {}, state = { u: 0 }): Formula =>
  parse(value, { t: 0, ...parameters }, [...coordinates, ["u", changing(() => state.u)]]);

/** Whether any expression within a value uses a name. */
export const mentions = (value: unknown, name: string): boolean =>
  typeof value === "string"
    ? new RegExp(`\\b${name}\\b`).test(value)
    : typeof value === "object" && value !== null && Object.values(value).some((part) => mentions(part, name));

/** Those of the parameters that some expression within a value uses. */
export const parametersIn = (value: unknown, parameters: Parameters): Parameters =>
  Object.fromEntries(Object.entries(parameters).filter(([name]) => mentions(value, name)));

/** The number that a size stands for: an expression in the parameters alone. */
export const evaluate = (value: Value, parameters: Parameters = {}): number =>
  typeof value === "number" ? value : parse(value, parameters, [])(0, 0);

/** A function of a stored value v. That name hides a parameter called v. */
export function compileTransform(value: Value, { v: _, ...parameters }: Parameters = {}): (v: number) => number {
  const formula = parse(value, parameters, [["v", COORDINATES[0]]]);
  return (v) => formula(v, 0);
}
