import { expect, test } from "vitest";
import { backgroundLevel, contrastOfKappa, kappaAtContrast } from "../../../src/core/study/scene/contrast";
import { loadScene } from "../../../src/core/study/scene/load";
import { withSettings } from "../../../src/core/study/scene/settings";
import { circle } from "../../support";

const sceneOn = (medium, rest) =>
  loadScene({ medium: { features: [{ shape: circle(0.5, 0.5, 0.2), value: 7 }], ...medium }, ...rest });
const kappaAfter = (scene, ...settings) => withSettings(scene, settings).medium.features[0].value;

test.each([
  [{}, 1],
  [{ background: 3e-13 }, 3e-13],
  [{ background: "2 + sin(7*x + 3*y) * cos(5*y - 2*x)" }, 1],
  [{ background: "1 / ((2 + 1.8*sin(40*pi*x)) * (2 + 1.8*sin(40*pi*y)))" }, 1],
  [{ background: "1e-13 * (1 + x)" }, 1e-13],
  [{ grid: { shape: [2, 1], values: [-16, -12], transform: "10^v" } }, 1e-14],
  [{ logNormal: { sigma: 3, correlation: [0.5, 0.5] } }, 1],
])("the level of %j is %d", (medium, level) => expect(backgroundLevel(sceneOn(medium))).toBe(level));

test("a ratio is to the background, in whichever order they are set", () => {
  expect(kappaAfter(sceneOn({ background: 1e-13 }), ["ratio", 1e4])).toBe(1e-9);
  expect(kappaAfter(sceneOn({ background: 2 }), ["contrast", 1e4])).toBe(1e4);
  expect(kappaAfter(sceneOn({}), ["ratio", 1e4])).toBe(1e4);
  expect(kappaAfter(sceneOn({}), ["ratio", 10], ["medium.background", 0.2])).toBe(2);
  for (const contrast of [1000, "1 + x"])
    expect(contrastOfKappa(kappaAtContrast(contrast, 1e-13), 1e-13)).toBe(contrast);
});

test("a parameter called contrast is only a parameter", () => {
  const changed = withSettings(sceneOn({ background: 5 }, { parameters: { contrast: 2 } }), [["contrast", 9]]);
  expect([changed.parameters.contrast, changed.medium.features[0].value]).toEqual([9, 7]);
});
