// What the preview of a grid shows and says.
import type { Plane } from "../../core/io/import/plane";
import { connectionsOf, type Statistics } from "../../core/io/import/statistics";
import { extremes } from "../../core/linalg/matrix";
import type { Point } from "../../core/scene/figures";
import { percent, typeset } from "../../view/numbers";

/** κ on a log scale with holes left clear, or the stored values while they make no κ. */
export function levelsOf({ shape: [nx, ny], values }: Plane, kappa?: Float64Array): (place: Point) => number {
  const scaled = kappa ? Math.log : (value: number) => value;
  const [low, high] = extremes(kappa ?? values).map(scaled);
  return ([s, t]) => {
    const value = scaled((kappa ?? values)[Math.floor(t * ny) * nx + Math.floor(s * nx)]);
    return high > low ? (value - low) / (high - low) : 0.6 + 0 * value;
  };
}

export function summaryOf(plane: Plane, facts: Statistics, kappa?: Float64Array): string {
  const cells = `${plane.shape.join(" × ")} cells, with values from ${typeset(facts.min, 4)} to ${typeset(facts.max, 4)}.`;
  if (!kappa) return cells;
  const [low, high] = extremes(kappa);
  const range =
    low === high ? `κ is ${typeset(low, 4)}.` : `κ runs from ${typeset(low, 4)} (pale) to ${typeset(high, 4)} (dark).`;
  const solid = kappa.reduce((count, value) => count + Number(value > 0), 0);
  if (solid === kappa.length) return `${cells} ${range}`;
  const { spansBottomTop: up, spansLeftRight: across } = connectionsOf(
    { ...plane, values: kappa },
    (value) => value > 0,
  );
  const paths =
    up && across
      ? "connects both ways"
      : up
        ? "connects bottom to top only"
        : across
          ? "connects left to right only"
          : "connects no opposite sides, so nothing can flow across";
  return `${cells} ${range} Holes are blank. The remaining ${percent(solid / kappa.length, 3)} ${paths}.`;
}
