// A Helmholtz problem on an imported medium, with a wave number that its grid resolves.
import { extremes } from "../../linalg/matrix";
import { type Grid, pointAt } from "../../mesh/grid";
import type { Point } from "../../scene/figures";

/** The shortest wave spans at least this many fine cells, and this many coarse ones. */
const [FINE_PER_WAVE, COARSE_PER_WAVE] = [16, 2];

/** The largest k, to two digits, whose wavelength 2π√κ/k both grids resolve where κ is least. */
export function resolvedWavenumber(
  { size, fine, coarse }: Pick<Grid, "size" | "fine" | "coarse">,
  least: number,
): number {
  const length = Math.max(
    ...size.map((side, d) => side * Math.max(FINE_PER_WAVE / fine[d], COARSE_PER_WAVE / coarse[d])),
  );
  const exact = (2 * Math.PI * Math.sqrt(least)) / length;
  const unit = 10 ** (Math.floor(Math.log10(exact)) - 1);
  return Number((Math.floor(exact / unit) * unit).toPrecision(2));
}

/** Coarse cells that limit the wave number no more than the fine ones do, and divide them if they can. */
export function coarseForWaves(fine: number[]): number[] {
  const widest = FINE_PER_WAVE / COARSE_PER_WAVE;
  const width = [0, 1, 2].map((k) => widest - k).find((each) => fine.every((count) => count % each === 0));
  return fine.map((count) => Math.ceil(count / (width ?? widest)));
}

/** Waves from a point source in the solid cell nearest to a place just under the middle of the top. `kappa` is NaN in holes. */
export function wavesOn(grid: Pick<Grid, "origin" | "size" | "fine" | "coarse">, kappa: Float64Array) {
  const [nx, ny] = grid.fine;
  let [place, nearest]: [Point, number] = [[0.5, 0.5], Infinity];
  for (let k = 0; k < kappa.length; k++) {
    const [i, j] = [(k % nx) + 0.5, Math.floor(k / nx) + 0.5];
    const away = (i - 0.5 * nx) ** 2 + (j - 0.9 * ny) ** 2;
    if (kappa[k] > 0 && away < nearest) [place, nearest] = [[i / nx, j / ny], away];
  }
  return {
    type: "helmholtz" as const,
    wavenumber: resolvedWavenumber(grid, extremes(kappa)[0]),
    source: 0,
    point: pointAt(grid, place).map((at) => Number(at.toPrecision(12))) as Point,
  };
}
