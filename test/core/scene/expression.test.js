import { expect, test } from "vitest";
import { atTime, compile, compileInTime, evaluate } from "../../../src/core/scene/expression";

test.each([
  ["-x^2", -9],
  ["2^3^2", 512],
  ["x^2+1", 10],
  ["2^-1", 0.5],
  ["1 - 2 - 3", -4],
  ["12/2/3", 2],
  ["(x > 2) * (y <= 4) + (x == y)", 1],
  ["1 + x < y + 1", 1],
  ["log(exp(2)) + max(x, y)", 6],
  ["mod(-1, 4)", 3],
  ["1.5e1 + .5", 15.5],
  ["2×π − pi*2 + x**2", 9],
  ["eps * y", 2],
])("%s at (3, 4) is %d", (text, value) => expect(compile(text, { eps: 0.5 })(3, 4)).toBeCloseTo(value, 12));

test.each([
  ["2*sinn(x)", /unknown name "sinn" at position 3\. Did you mean "sin"/],
  ["2x", /position 2\. Write products with \*/],
  ["(1 + x", /expected "\)" at position 7/],
  ["1 +", /a value is missing at position 4/],
  ["", /a value is missing/],
  ["0 < x < 1", /chained comparison/],
  ["constructor(1)", /unknown name "constructor"/],
  ["(".repeat(500), /levels of nesting/],
  ["1+".repeat(3000), /limit of 4000 characters/],
])("fault %# is named with its position", (text, message) => expect(() => compile(text)).toThrow(message));

test("many points at once give the same values as one at a time", () => {
  const formula = compile("sin(3*x) * exp(y^2) + max(cos(x), y) - -x/(1 + y) + abs(x - y)");
  const [xs, ys] = [(k) => ((k * 7919) % 9001) / 9001, (k) => (k % 37) / 37].map((value) =>
    Float64Array.from({ length: 20_000 }, (_, k) => value(k)),
  );
  const direct = (x, y) =>
    Math.sin(3 * x) * Math.exp(y ** 2) + Math.max(Math.cos(x), y) + x / (1 + y) + Math.abs(x - y);
  expect(formula.many(xs, ys)).toEqual(xs.map((x, k) => direct(x, ys[k])));
  expect(formula(0.3, 0.4)).toBe(direct(0.3, 0.4));
});

test("a size cannot depend on the place", () => expect(() => evaluate("2*x")).toThrow(/cannot depend on x/));

test("t is 0 unless a time is given, once or by a clock", () => {
  expect([compile("x + 2*t")(1, 0), compile("x + 2*t", atTime({}, 3))(1, 0)]).toEqual([1, 7]);
  const clock = { t: 1 };
  const formula = compileInTime("sin(x) + t", {}, clock);
  const zero = new Float64Array(1);
  expect(formula.many(zero, zero)[0]).toBe(1);
  clock.t = 5;
  expect([formula(0, 0), formula.many(zero, zero)[0]]).toEqual([5, 5]);
  expect(() => evaluate("2*t")).toThrow(/a size cannot depend on t/);
});
