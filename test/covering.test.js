import { expect, test } from "vitest";
import { covering, EXHAUSTIVE } from "./covering";

test("a covering keeps every pair that occurs, in far fewer cases", () => {
  const cases = Array.from({ length: 6 ** 3 }, (_, k) => ({
    a: k % 6,
    b: Math.floor(k / 6) % 6,
    c: Math.floor(k / 36),
  })).filter(({ a, b }) => a !== b);
  const groups = ["ab", "bc", "ac"].map((keys) => [...keys]);
  const chosen = covering(cases, groups);
  const pairs = (some, keys) => new Set(some.map((one) => String(keys.map((key) => one[key]))));
  for (const keys of groups) expect(pairs(chosen, keys)).toEqual(pairs(cases, keys));
  expect(chosen.length < cases.length / 3).toBe(!EXHAUSTIVE);
});
