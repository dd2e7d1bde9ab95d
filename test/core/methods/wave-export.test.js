import { expect, test } from "vitest";
import { grids } from "../../../src/content/scenes/shapes";
import { duct, waveCem } from "../../../src/content/scenes/wave";
import { exportStudy } from "../../../src/core/io/export/study";
import { expectNear, study } from "../../support";

test("a wave exports as real and imaginary parts, with no stress", async () => {
  const solved = await study({ ...duct(2), mesh: grids(3, 24), method: waveCem("all") });
  const text = (format) => new TextDecoder().decode(exportStudy(solved, format).files[format]);
  const [header, ...rows] = text("csv").trim().split(/\r?\n/);
  expect(header).toMatch(/x,y,solution_real,solution_imaginary,/);
  for (const [x, , re, im] of rows.map((row) => row.split(",").map(Number))) {
    expectNear(re, Math.cos(2 * x), 0, 2e-3);
    expectNear(im, Math.sin(2 * x), 0, 2e-3);
  }
  expect(text("vtu")).toContain('Name="error_imaginary"');
  expect(text("vtu")).not.toContain("von_mises");
});
