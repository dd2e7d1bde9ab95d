import { expect, test } from "vitest";
import { carriedAnswers } from "../../src/store/teaching/reworded";

const step = (title, ask, scene = "given") => ({ title, ask, scene });
const lesson = { title: "Homework", steps: [step("A", "Why?"), step("B", "Why?"), step("", "How?")] };
const answers = [..."abc"].map((text, step) => ({ step, text, scene: "changed" }));
const carriedTo = (steps, title = lesson.title) =>
  carriedAnswers({ lesson, answers }, { title, steps }).map(({ step, text, scene }) => `${step} ${text} ${scene}`);

test("answers follow steps that were moved, reworded or renamed", () => {
  const [a, b, c] = lesson.steps;
  expect(carriedTo([c, b, a], "Homework, corrected")).toEqual(["2 a changed", "1 b changed", "0 c changed"]);
  expect(carriedTo([step("A", "Why so?"), b, step("", "How so?")])).toEqual([
    "0 a changed",
    "1 b changed",
    "2 c changed",
  ]);
});

test("a step that was deleted gives its answer to no other, and a new scene replaces the student's", () => {
  expect(carriedTo([step("B", "Why?", "new")])).toEqual(["0 b new"]);
});

test("another homework gets none", () => {
  expect(carriedTo([step("A", "When?"), step("B", "Where?"), step("", "How?")], "Homework 2")).toEqual([]);
});
