// A continuum on the fine cells: its κ, its capacity, its fractures and any penalised holes.

import { extremes } from "../../linalg/matrix";
import { fineSpacing } from "../../mesh/grid";
import type { Mesh } from "../../mesh/mesh";
import { productOf } from "../../scene/axes";
import { compile } from "../../scene/expression";
import type { Feature } from "../../scene/geometry";
import { guarded } from "../checked";
import type { Domain } from "../domain";
import { atCellCentres } from "../domain";
import type { Material } from "../operator";
import type { Given, ProblemScene, Sampled } from "../posed";
import { fracturesIn, timeOf } from "../posed";
import { sampleFractures, sideKappa } from "./fractures";
import { checkContrast, sampleMedium } from "./sampling";

/** The largest κ, with each fracture spread over the cells beside it. */
export const largestKappa = (mesh: Mesh, { kappa, lines }: Material): number =>
  Math.max(
    extremes(kappa)[1],
    ...(lines?.conductance ?? []).map(
      (values, side) => extremes(values.map((_, c) => sideKappa(mesh, lines, c, side)))[1],
    ),
  );

/**
 * Multiplies κ by 1/h in the holes, and returns the reaction σ = κ/h³ there (Le Bris, Legoll and Lozinski
 * 2014, section 5). Lengths are taken relative to the domain's longer side, which is 1 in the paper.
 */
function penalise({ grid, penalised }: Domain, { kappa, tensor = [] }: Material): Float64Array | undefined {
  if (!penalised) return undefined;
  const side = Math.max(...grid.size);
  const h = productOf(fineSpacing(grid)) ** (1 / grid.size.length) / side;
  const reaction = kappa.map((value, c) => (penalised[c] * value) / (h ** 3 * side ** 2));
  for (const values of [kappa, ...tensor]) for (let c = 0; c < values.length; c++) if (penalised[c]) values[c] /= h;
  return reaction;
}

/** The part of a scene's medium that makes up one continuum. */
interface Continuum {
  has(feature: Feature): boolean;
  /** A background that replaces the medium's own. */
  background?: Given;
  /** The capacity wherever a feature has none of its own. */
  capacity: Given;
}

const WHOLE_MEDIUM: Continuum = { has: () => true, capacity: { value: 1, path: ["problem"] } };

/** `state` is u on each fine cell, for a medium that depends on it. */
export function sampleMaterial(
  scene: ProblemScene,
  domain: Domain,
  state?: Float64Array,
  { has, background, capacity: base }: Continuum = WHOLE_MEDIUM,
): Sampled {
  const { features } = scene.medium;
  const isLine = fracturesIn(scene);
  const own = [...features.keys()].filter((k) => has(features[k]));
  const sampled = sampleMedium(scene, domain, state, { features: own.filter((k) => !isLine[k]), background });
  const { owners, warnings } = sampled;
  const lines = sampleFractures(
    scene,
    domain.mesh,
    own.filter((k) => isLine[k]),
    base.value,
    warnings,
    state,
  );
  if (lines) {
    const contrast = largestKappa(domain.mesh, { ...sampled, lines }) / extremes(sampled.kappa)[0];
    checkContrast(contrast, warnings, "a fracture, spread over one fine cell,");
  }
  const material = { ...sampled, lines, reaction: penalise(domain, sampled) };
  if (!timeOf(scene.problem) || (base.value === 1 && own.every((k) => features[k].capacity === undefined)))
    return material;
  const capacities = [
    base,
    ...features.map(({ capacity = base.value }, k) => ({
      value: capacity,
      path: ["medium", "features", k, "capacity"],
    })),
  ].map(({ value, path }) => guarded(compile(value, scene.parameters), "c", "positive", path));
  return { ...material, capacity: atCellCentres(domain, (cell) => capacities[owners[cell]]) };
}
