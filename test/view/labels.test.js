import { expect, test } from "vitest";
import { layOut } from "../../src/view/chart";
import { ticksOf } from "../../src/view/numbers";
import { groupColour, INK } from "../../src/view/palettes";

const chartOf = (points, x, y, rules) => ({
  x: { label: "x", ...x },
  y: { label: "y", ...y },
  series: [{ points, marker: "dot" }],
  rules,
});

test("a tick at the end of an axis has room for its exponent", () => {
  const chart = chartOf([[0, 1]], { domain: [0, 9e-5], ticks: [0, 9e-5] });
  const { at } = layOut(chart, [400, 200], 13).labels.find(({ text }) => text === "9×10⁻⁵");
  // Six signs of at least half an em each, in type of 11 pixels.
  expect(at[0] + (6 * 5.5) / 2).toBeLessThanOrEqual(400);
});

test("a rule's label keeps off the points", () => {
  for (const low of [0.05, 0.95]) {
    const chart = chartOf([[3, low]], { domain: [0, 4] }, { domain: [0, 1] }, [
      { axis: "x", at: 3.5, label: "whole domain" },
    ]);
    const { labels, place } = layOut(chart, [300, 200], 13);
    expect(Math.abs(labels.at(-1).at[1] - place([3, low])[1])).toBeGreaterThan(26);
  }
});

test("thirty groups have thirty colours, and none is that of no group", () => {
  expect(new Set([INK.quiet, ...Array.from({ length: 30 }, (_, k) => groupColour(k))]).size).toBe(31);
});

test("an axis of relative errors reads in per cent, as the status bar does", () => {
  const y = { label: "error", logarithmic: true, share: true, ticks: [1, 0.07, 1e-4, 1e-7] };
  const { labels } = layOut({ title: "", x: { label: "" }, y, series: [] }, [400, 300], 13);
  expect(labels.map(({ text }) => text)).toEqual(expect.arrayContaining(["100%", "7%", "0.01%", "10⁻⁵%"]));
});

test("a low chart's log axis has two ticks at least", () => {
  for (let low = -9; low < 3; low += 0.7)
    for (let decades = 0.3; decades < 14; decades += 0.45)
      expect(ticksOf([10 ** low, 10 ** (low + decades)], true, 2).length).toBeGreaterThan(1);
});
