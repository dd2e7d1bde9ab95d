import { expect, test } from "vitest";
import { expectNear, solve } from "../../support";

test.each([
  [{ type: "adaptive", iterations: 3 }, "Error bound"],
  [{ type: "gmsfem", modes: 2, enrich: "residual", iterations: 2 }, "Coarse matrix"],
])("fluxes come from the solution's own space, which is not adapted again (%j)", async (method, stage) => {
  const stages = [];
  const scene = { mesh: { coarse: [4, 4], refine: 8 }, medium: { background: "2 + sin(40*x)*cos(31*y) + x" }, method };
  const { fluxes, reference, errors } = await solve(scene, {
    fluxes: true,
    onProgress: (now) => stages.push(now.stage),
  });
  expect(stages).toContain(stage);
  expect(stages.lastIndexOf(stage)).toBeLessThan(stages.indexOf("Fluxes"));
  // A flux's error is the product of the solution's and that of the function which tests it.
  for (const side of ["left", "right", "bottom", "top"])
    expectNear(fluxes[side], reference.fluxes[side], errors.energy / 2);
});
