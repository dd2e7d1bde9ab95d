import { Coverer } from "../mesh/cover";
import { fineCounts, fineSpacing } from "../mesh/grid";
import { compile } from "../scene/expression";
import { type Geometry, settingOf } from "../scene/geometry";
import { logNormalField } from "../scene/log-normal";
import { Refusal, type Warning } from "../scene/refusal";
import { short } from "../scene/wording";
import { guarded } from "./checked";
import type { Region } from "./region";

/** Rounding costs the solution about as many digits as the contrast has (Cheung et al. 2018, condensed form). */
const LOSES_DIGITS = 1e8;
const LOSES_ALL = 1e13;

/** κ at the centre of each cell of the region's mesh. */
export function sampleMedium(
  scene: Geometry,
  { grid, gridCells }: Region,
): { kappa: Float64Array; warnings: Warning[] } {
  const { medium, parameters } = scene;
  const [nx, ny] = fineCounts(grid);
  const [hx, hy] = fineSpacing(grid);
  const owner = new Uint16Array(nx * ny);
  const coverer = new Coverer(grid, settingOf(scene), true);
  medium.features.forEach(({ shape }, k) => {
    coverer.cover(shape, ["medium", "features", k], (cell) => {
      owner[cell] = k + 1;
    });
  });
  const smooth = compile(medium.background, parameters);
  const noise = medium.logNormal && logNormalField(medium.logNormal, settingOf(scene));
  const formulas = [
    guarded(noise ? (x, y) => smooth(x, y) * noise(x, y) : smooth, "κ", "positive", ["medium", "background"]),
    ...medium.features.map(({ value }, k) =>
      guarded(compile(value, parameters), "κ", "positive", ["medium", "features", k, "value"]),
    ),
  ];

  const kappa = new Float64Array(gridCells.length);
  let [least, most] = [Infinity, 0];
  for (let c = 0; c < kappa.length; c++) {
    const i = gridCells[c] % nx;
    kappa[c] = formulas[owner[gridCells[c]]]((i + 0.5) * hx, ((gridCells[c] - i) / nx + 0.5) * hy);
    least = Math.min(least, kappa[c]);
    most = Math.max(most, kappa[c]);
  }
  const { warnings } = coverer;
  const contrast = short(most / least, 2);
  if (most / least > LOSES_ALL) {
    throw new Refusal(
      `κ has a contrast of ${contrast}. Beyond ${short(LOSES_ALL)}, rounding leaves no digit of the solution.`,
      ["medium"],
    );
  }
  if (most / least > LOSES_DIGITS) {
    const digits = Math.max(1, Math.floor(14 - Math.log10(most / least)));
    warnings.push({
      code: "extreme-contrast",
      message: `At a contrast of ${contrast}, rounding may leave only about ${digits} correct digits.`,
    });
  }
  return { kappa, warnings };
}
