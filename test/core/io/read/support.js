import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { readData } from "../../../../src/core/io/read/index";
import { Refusal } from "../../../../src/core/scene/refusal";

export const FIXTURES = new URL("../../../fixtures/data/", import.meta.url);
export const fixture = (name) => new Uint8Array(readFileSync(new URL(name, FIXTURES)));
export const bytesOf = (source) => (typeof source === "string" ? new TextEncoder().encode(source) : source);
export const read = (source) => readData(bytesOf(source));
export const firstArray = async (source) => (await read(source)).arrays[0];

/** The formula of test/fixtures/data/make.py. */
export const ramp = (index) =>
  (index.reduce((sum, i, axis) => sum + [31, 7, 3][axis] * i, 0) + index[0] * index.at(-1) ** 2) % 251;

/** `formula` at each index of an array, in the order of its values. */
export function tabulate({ shape, fastest }, formula) {
  const axes = fastest === "first" ? [...shape.keys()] : [...shape.keys()].reverse();
  return Array.from({ length: shape.reduce((all, size) => all * size) }, (_, place) => {
    const index = [];
    let rest = place;
    for (const axis of axes) {
      index[axis] = rest % shape[axis];
      rest = Math.floor(rest / shape[axis]);
    }
    return formula(index);
  });
}

export function expectRamp(array, shape, change = (value) => value) {
  expect(array.shape).toEqual(shape);
  expect(Array.from(array.values)).toEqual(tabulate(array, (index) => change(ramp(index), index)));
}

export async function expectRefusal(source, message) {
  const outcome = await read(source).catch((error) => error);
  expect(outcome).toBeInstanceOf(Refusal);
  expect(outcome.message).toMatch(message);
}
