import { expect, test } from "vitest";
import { CHOICES } from "../../src/core/study/catalogue/choices";
import { METHODS } from "../../src/core/study/catalogue/registry";
import { loadScene } from "../../src/core/study/scene/load";
import { inAppWords } from "../../src/store/wording/complaints";
import { eigenvalueText, percent, percentAbove, tickLabels } from "../../src/view/numbers";

test("a percentage has all of its digits, and a bound is rounded up", () => {
  expect([0.04, 0.5617, 0.0012, 0.99996, 12.34, 4.5e-6, 2e-11].map((share) => percent(share, 3))).toEqual([
    "4.00%",
    "56.2%",
    "0.120%",
    "100%",
    "1230%",
    "0.000450%",
    "2.00×10⁻⁹%",
  ]);
  expect(percentAbove(0.03991)).toBe("4.00%");
});

test("the ticks of one axis share a notation", () => {
  expect(tickLabels([1, 10, 100, 1000])).toEqual(["1", "10", "100", "1000"]);
  expect(tickLabels([1, 10, 100, 1000, 1e4])).toEqual(["1", "10", "10²", "10³", "10⁴"]);
  expect(tickLabels([-1e-3, -5e-4, 0])).toEqual(["−10⁻³", "−5×10⁻⁴", "0"]);
});

test("an eigenvalue that is rounding reads 0, and one that is only small does not", () => {
  const spectrum = [-3e-16, 2e-15, 1e-8, 4];
  expect(spectrum.map((value) => eigenvalueText(value, spectrum))).toEqual(["0", "0", "10⁻⁸", "4"]);
});

test.each([
  ["medium.features[0].shape near (0.5, 2.5e-7) is thin.", "Feature 1 (circle) near (0.5, 2.5×10⁻⁷) is thin."],
  ["perforations[0] meets perforations[6].", "Hole shape 1 (random discs) meets Hole shape 7."],
  ["medium.grid has 3 × 4 cells, up to 1e6 ± 2.50e-3.", "The imported table has 3 × 4 cells, up to 10⁶ ± 2.50×10⁻³."],
  ['"2*1e-3 +" in rock-1e5.csv or 1e5.csv is cut short.', '"2*1e-3 +" in rock-1e5.csv or 1e5.csv is cut short.'],
])("the app rewords %s", (message, worded) => {
  const scene = loadScene({
    medium: { features: [{ shape: { type: "circle", center: [0.5, 0.5], radius: 0.1 }, value: 10 }] },
    perforations: [{ type: "random", kind: "discs", count: 2, size: [0.02, 0.03], seed: 1 }],
  });
  expect(inAppWords(message, scene)).toBe(worded);
});

test("every method has a line of its own within its family", () => {
  expect(
    Object.values(METHODS)
      .flatMap(({ lines }) => Object.keys(lines))
      .sort(),
  ).toEqual(CHOICES.map(({ id }) => id).sort());
  expect(new Set(CHOICES.map(({ line, type }) => type + line)).size).toBe(CHOICES.length);
});
