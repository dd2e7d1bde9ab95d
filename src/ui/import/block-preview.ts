// What the preview of a slice or a volume shows and says.
import type { Block, Cut } from "../../core/io/import/block";
import { type Choices, type Part, partOf, TooLarge } from "../../core/io/import/part";
import { type Statistics, waysSpanned } from "../../core/io/import/statistics";
import type { DataArray } from "../../core/io/read/data";
import { extremes } from "../../core/linalg/matrix";
import { productOf } from "../../core/scene/axes";
import type { Point } from "../../core/scene/figures";
import type { RefusalData } from "../../core/scene/refusal";
import { tried } from "../../store/helpers";
import { percent, typeset } from "../../view/numbers";

/** Data that are too large to import are thinned to about this many cells for the picture. */
const SHOWN = 2e6;

/** The part that a cut keeps. If it is refused there is still a picture, so that another slice or a crop can be chosen. */
export function previewed(array: DataArray, cut: Cut, choices: Choices): { block: Part; obstacle?: RefusalData } {
  const { value, refusal } = tried(() => partOf(array, cut, choices));
  if (value) return { block: value };
  const plain = (step = cut.step) =>
    partOf({ ...array, obstacles: [], graded: [] }, { ...cut, step }, { ...choices, cellSize: true });
  try {
    return { block: plain(), obstacle: refusal };
  } catch (error) {
    if (!(error instanceof TooLarge)) throw error;
    const thinning = Math.ceil((productOf(error.shape) / SHOWN) ** (1 / error.shape.length));
    return { block: plain((cut.step ?? 1) * thinning), obstacle: error };
  }
}

/** In a layer, κ on a log scale with holes left clear, or the stored values while they make no κ. */
export function levelsOf({ shape: [nx, ny], values }: Block, kappa?: Float64Array) {
  const scaled = kappa ? Math.log : (value: number) => value;
  const [low, high] = extremes(kappa ?? values).map(scaled);
  return ([s, t]: Point, layer: number): number => {
    const value = scaled((kappa ?? values)[(layer * ny + Math.floor(t * ny)) * nx + Math.floor(s * nx)]);
    return high > low ? (value - low) / (high - low) : 0.6 + 0 * value;
  };
}

function pathsText(spans: boolean[]): string {
  if (!spans.includes(true)) return "connects no opposite sides, so nothing can flow across";
  if (spans.includes(false)) return `connects ${waysSpanned(spans).join(" and ")} only`;
  return spans.length === 2 ? "connects both ways" : "connects all three ways";
}

export function summaryOf(block: Block, facts: Statistics, kappa?: Float64Array, spans: boolean[] = []): string {
  const cells = `${block.shape.join(" × ")} cells, with values from ${typeset(facts.min, 4)} to ${typeset(facts.max, 4)}.`;
  if (!kappa) return cells;
  const [low, high] = extremes(kappa);
  const range =
    low === high ? `κ is ${typeset(low, 4)}.` : `κ runs from ${typeset(low, 4)} (pale) to ${typeset(high, 4)} (dark).`;
  const solid = kappa.reduce((count, value) => count + Number(value > 0), 0);
  if (solid === kappa.length) return `${cells} ${range}`;
  return `${cells} ${range} Holes are blank. The remaining ${percent(solid / kappa.length, 3)} ${pathsText(spans)}.`;
}
