// How one medium's local eigenproblems are posed: their snapshots and their weight.

import { solveLargeSystem } from "../../linalg/cholesky";
import { type Matrix, pickRows, zeros } from "../../linalg/matrix";
import { FIXED } from "../../linalg/plan";
import { partOf } from "../../mesh/partition";
import { isBroken, mostModes, type SpectralOptions } from "../../multiscale/options";
import { oversampled } from "../../multiscale/oversampling/cut-out";
import { findModes, type ModeRule } from "../../multiscale/spectral/modes";
import type { Snapshots } from "../../multiscale/spectral/snapshots";
import { siteSeed } from "../../multiscale/spectral/step";
import { freeVertices, type Hats, linearHats } from "../../multiscale/vertex-functions";
import { areasOf } from "../../physics/loads";
import { brokenModel, type Model, modelWith } from "../../physics/model";
import { planFor, stiffness } from "../../physics/operator";
import type { Context } from "../../solvers/context";
import { type GmsfemOptions, spareOf } from "./options";

/** The number of random snapshots beyond the modes (Wang 2018, section 3.1.3), and the number of modes that "auto" counts as. */
const [BUFFER, AUTOMATIC] = [4, 12];

/** The model of the local problems. With the DG coupling they have natural conditions on the domain's sides, whose data the penalty imposes. */
export const localModel = (model: Model, options: GmsfemOptions): Model =>
  isBroken(options)
    ? {
        ...modelWith(brokenModel(model, options.penalty), () => ({ penaltyTerms: undefined })),
        interfaceTerms: undefined,
      }
    : model;

/** The eigenproblems among all fine functions. `chi` is needed where there is a partition of unity. */
export function plainRule(model: Model, options: GmsfemOptions, chi?: Hats): ModeRule {
  const { weight, snapshots, nodes, eigenBoundary } = options;
  const spare = { spare: spareOf(options, model.components), exact: typeof options.spareModes === "number" };
  const isForm = weight === "products" || weight === "extension";
  const form = isForm ? weight : undefined;
  const spectral: SpectralOptions = { ...options, weight: isForm ? "kappa" : weight };
  if (isBroken(options)) {
    // Nothing is split here, so a vector needs the modes once for each component, or it locks.
    const modes = options.modes === "auto" ? "auto" : model.components * options.modes;
    const overrides = options.overrides.map(({ at, modes: own }) => ({ at, modes: model.components * own }));
    return { site: "cell", options: { ...spectral, modes, overrides }, form: "outline", natural: false, ...spare };
  }
  const constant = snapshots === "constant";
  return {
    site: "node",
    options: constant ? { ...spectral, modes: model.components, overrides: [] } : spectral,
    form: constant ? undefined : form,
    natural: constant || eigenBoundary === "natural",
    hats: weight === "multiscale" || weight === "products" ? chi : weight === "hats" ? linearHats(model) : undefined,
    ...spare,
    sites: nodes === "free" ? freeVertices(model) : undefined,
  };
}

/** Independent functions on each site, by the site's number. */
export type LocalSpaces = Snapshots[];

/** The first `count` modes at every site, as snapshots. Sites without unknowns get them too, so that any can be inspected. */
export async function firstModes(model: Model, rule: ModeRule, count: number, context: Context): Promise<LocalSpaces> {
  const counted = { ...rule, sites: undefined, options: { ...rule.options, modes: count, overrides: [] } };
  const spaces: LocalSpaces = [];
  for (const { id, spectrum } of await findModes(model, counted, context))
    spaces[id] = { kind: "given", functions: spectrum.vectors, count };
  return spaces;
}

/** The fine solutions for a unit load on each coarse cell, in each component. The result has their rows on each coarse cell. */
async function distantSolutions(model: Model, { pause }: Context): Promise<Matrix[]> {
  const { whole, cells, components, mesh } = model;
  const areas = areasOf(model);
  const loads = zeros(whole.fixed.length, components * cells.length);
  for (const [id, cell] of cells.entries())
    for (const [i, area] of partOf(areas, cell).entries())
      loads.data[cell.nodes[i] * loads.columns + components * id + (i % components)] = area;
  const roles = whole.fixed.slice();
  if (model.pureNeumann) roles[mesh.cells.unknowns[0]] = FIXED;
  const matrix = stiffness(whole);
  const solutions = await solveLargeSystem(planFor(whole, matrix, roles), matrix, loads, pause);
  return cells.map(({ nodes }) => pickRows(solutions, nodes));
}

/** The snapshots that the options ask for. There is no rule if they are all fine functions. */
export async function snapshotRule(
  model: Model,
  { snapshots: kind, snapshotModes, margin, modes, overrides, seed }: GmsfemOptions,
  plain: ModeRule,
  context: Context,
): Promise<ModeRule["snapshots"]> {
  switch (kind) {
    case "fine":
    case "facets":
      return undefined;
    case "eigen": {
      const spaces = await firstModes(model, plain, snapshotModes, context);
      return ({ id }) => spaces[id];
    }
    case "source": {
      const parts = await context.cached(distantSolutions, model, context);
      const all = Int32Array.from(Array(parts[0].columns).keys());
      return ({ cells }) => ({
        kind: "restricted",
        parts: cells.map((id) => parts[id]),
        columns: all.filter((k) => !cells.includes(Math.floor(k / model.components))),
      });
    }
    case "oversampled":
    case "randomized": {
      const count = mostModes({ modes: modes === "auto" ? AUTOMATIC : modes, overrides }) + BUFFER;
      return ({ id, cells }) => {
        const random = kind === "randomized" ? { count, seed: siteSeed(seed, id) } : undefined;
        // Whole squares would double the random snapshots' margin across a diagonal.
        const { patch, maps } = oversampled(model, cells, margin, !random);
        return { kind: "oversampled", patch, maps, random };
      };
    }
    default:
      return () => ({ kind });
  }
}
