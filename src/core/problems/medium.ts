import { extremes } from "../linalg/matrix";
import { Coverer } from "../mesh/cover";
import { fineCounts, fineSpacing } from "../mesh/grid";
import { compile, type Formula } from "../scene/expression";
import { type Geometry, settingOf } from "../scene/geometry";
import { logNormalField } from "../scene/log-normal";
import { Refusal, type Warning } from "../scene/refusal";
import { sample } from "../scene/terms";
import { short } from "../scene/wording";
import { guarded, isWithin } from "./checked";
import type { Region } from "./region";

/** Rounding costs the solution about as many digits as the contrast has. */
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
  const background: Formula = noise ? (x, y) => smooth(x, y) * noise(x, y) : smooth;
  const formulas = [
    guarded(background, "κ", "positive", ["medium", "background"]),
    ...medium.features.map(({ value }, k) =>
      guarded(compile(value, parameters), "κ", "positive", ["medium", "features", k, "value"]),
    ),
  ];

  const kappa = new Float64Array(gridCells.length);
  const xs = Float64Array.from({ length: nx }, (_, i) => (i + 0.5) * hx);
  for (let j = 0, c = 0; j < ny; j++) {
    const y = (j + 0.5) * hy;
    const row = sample(background, xs, new Float64Array(nx).fill(y));
    for (; c < kappa.length && gridCells[c] < (j + 1) * nx; c++) {
      const i = gridCells[c] - j * nx;
      // The background need not be valid where a feature or a hole covers it, so it is checked only where it is used.
      kappa[c] =
        owner[gridCells[c]] === 0 && isWithin(row[i], "positive") ? row[i] : formulas[owner[gridCells[c]]](xs[i], y);
    }
  }
  const [least, most] = extremes(kappa);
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
