// Forecasts of CEM's memory and work.

import { accuracyOf, correctsSource, expectedModes, goalFor } from "../../multiscale/options";
import { productOf } from "../../scene/axes";
import {
  type Cost,
  cellsOf,
  factorCost,
  memoryLimit,
  nodesPerCell,
  patchesCost,
  patchSpans,
  SHARING,
  type Sizes,
  spectraCost,
  times,
  total,
} from "../../solvers/cost";
import { type CemOptions, fewestEnough } from "./options";

/** A step of the iteration on one node and four functions takes as long as this many multiply-adds of a factorisation. */
const STEP_WORK = 300;

/**
 * The iteration for some functions on a relaxed patch with `spans` cells along its axes: its likely work, whether that
 * beats a factorisation, and the steps after which it would have been dearer than one.
 */
export function iterationOn(spans: number[], refine: number, functions: number) {
  const counts = spans.map((span) => span * refine);
  const direct = factorCost(counts).work;
  const step = STEP_WORK * productOf(counts) * Math.ceil(functions / 4);
  const work = (10 + 4 * refine) * step;
  return { work, pays: SHARING * work < direct, mostSteps: direct / step };
}

/** Whether the iteration pays on patches of up to four layers. In the plane it never does. */
export const mayIterate = (
  { coarse, refine, components = 1 }: Sizes,
  { form, coupling }: Pick<CemOptions, "form" | "coupling">,
): boolean =>
  form === "relaxed" &&
  coupling === "conforming" &&
  components === 1 &&
  iterationOn(
    coarse.map((count) => Math.min(count, 9)),
    refine,
    1,
  ).pays;

/** The work of a patch's basis functions, if they are found by iteration. */
function iteratedWork(sizes: Sizes, layers: number, modes: number, options: CemOptions): number | undefined {
  const { pays, work } = iterationOn(patchSpans(sizes, layers), sizes.refine, modes);
  return pays && mayIterate(sizes, options) ? work : undefined;
}

/** The spectra, the patches and the coarse matrix, for a mean number of modes in a cell. */
export function basisCost(sizes: Sizes, layers: number, modes: number, options: CemOptions): Cost {
  const { components = 1, waves } = sizes;
  const spectra = spectraCost(sizes, cellsOf(sizes), sizes.refine, modes);
  // A skeleton with more unknowns per node costs as a finer one does.
  const width = components * (options.coupling === "dg" ? 2 : 1);
  const iterated = iteratedWork(sizes, layers, modes, options);
  if (!waves) return total(times(components ** 2, spectra), patchesCost(sizes, layers, modes, modes, width, iterated));
  // A complex function is two real ones. The coarse LU takes twice Cholesky's work, but the patches' memory stays.
  const { bytes, work } = patchesCost(sizes, layers, 2 * modes, 2 * modes);
  return total(spectra, { bytes: 1.3 * bytes, work: 2 * work });
}

/** By dimension, what a forecast assumes for `layers: "auto"`. */
const TYPICAL_LAYERS: Record<number, number> = { 2: 4, 3: 2 };

/**
 * An accuracy takes a layer for each digit, and about two more. The patches stop growing at the memory limit, so layers
 * beyond the typical count are no reason to refuse a scene, and are counted only while they leave room for the rest.
 */
function expectedLayers(sizes: Sizes, modes: number, options: CemOptions): number {
  if (options.layers !== "auto") return options.layers === "all" ? Math.max(...sizes.coarse) : options.layers;
  const [asked, typical] = [accuracyOf(options), TYPICAL_LAYERS[sizes.coarse.length]];
  let layers = asked ? 2 + Math.ceil(-Math.log10(goalFor(asked))) : typical;
  while (layers > typical && basisCost(sizes, layers, modes, options).bytes > memoryLimit() / 2) layers--;
  return layers;
}

/** The work of the layers that were too few, and that of the source corrector, as shares of the basis's. */
const [SEARCH, CORRECTOR, ITERATED_CORRECTOR] = [0.5, 0.25, 0.8];

export function cost(sizes: Sizes, options: CemOptions): Cost {
  // Few cells have more modes below the gap than "enough" keeps anyway. The solver checks the true count.
  const modes = options.modes === "enough" ? fewestEnough(sizes.coarse.length) : options.modes;
  const { usual, most } = expectedModes({ ...options, modes }, (sizes.components ?? 1) * nodesPerCell(sizes));
  const mean = options.overrides.reduce((count, own) => count + Math.min(most, own.modes) / cellsOf(sizes), usual);
  const layers = expectedLayers(sizes, mean, options);
  const { bytes, work } = basisCost(sizes, layers, mean, options);
  // The corrector can use the basis's factors, but not its iterations.
  const corrector = iteratedWork(sizes, layers, mean, options) ? ITERATED_CORRECTOR : CORRECTOR;
  const repeats = (1 + (options.layers === "auto" ? SEARCH : 0)) * (1 + (correctsSource(options) ? corrector : 0));
  return total({ bytes, work: repeats * work }, spectraCost(sizes, options.overrides.length, sizes.refine, most));
}
