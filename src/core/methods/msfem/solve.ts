// The offline and online stages that coarse FEM and all variants of MsFEM share.

import { type Matrix, maxNorm, sliceColumns } from "../../linalg/matrix";
import {
  combination,
  plainOf,
  trialAndTest,
  trialOf,
  valuesOfUnknowns,
  withDirichletData,
} from "../../multiscale/cellwise-basis";
import { type CoarseSystem, galerkinSystem, petrovGalerkinSystem, solveOnline } from "../../multiscale/coarse-system";
import type { Job, NamedField, Outcome } from "../../multiscale/method";
import { type FunctionSet, nodalSpace } from "../../multiscale/space";
import { harmonicLift } from "../../multiscale/vertex-functions";
import { raised } from "../../physics/boundary/level";
import { withJumps } from "../../physics/dg/jumps";
import type { Model } from "../../physics/model";
import { formsOf } from "../../physics/operator";
import type { Context } from "../../solvers/context";
import { averagedElements, averagedLoads } from "./averaging";
import { type Basis, isAdvected, type Lift } from "./basis";
import { addMeanBubbles, withBubbles } from "./bubbles";
import { composed, conforming, onLocalMesh } from "./conforming";
import { crouzeixRaviart } from "./crouzeix-raviart";
import { inHarmonicCoordinates } from "./harmonic";
import { acrossInterfaces } from "./interface";
import type { Recipe } from "./options";
import { oversampled } from "./oversampling";
import { stabilisedLoads, stabilisedModel } from "./supg";

/** What builds the basis for each treatment of the coarse edges. */
const BUILDERS = {
  none: conforming,
  oscillatory: conforming,
  oversampled,
  "crouzeix-raviart": crouzeixRaviart,
  interface: acrossInterfaces,
  immersed: acrossInterfaces,
  harmonic: inHarmonicCoordinates,
};

function builderOf(recipe: Recipe) {
  if (recipe.edges !== "linear") return BUILDERS[recipe.edges];
  return recipe.composed ? composed : recipe.order === 1 && recipe.localStep > 1 ? onLocalMesh : conforming;
}

/** The vertices' test functions on each cell, if they are continuous and stay in the cells round their vertex. */
function vertexTestsOf({ cells }: Model, basis: Basis, { edges, test, margin }: Recipe): Matrix[] | undefined {
  if (test !== "galerkin") return edges === "crouzeix-raviart" ? undefined : cells.map(({ shape }) => shape.hats);
  const continuous = ["none", "linear", "oscillatory"].includes(edges) || (edges === "oversampled" && margin === 0);
  return continuous ? basis.cells.map(({ trial }, id) => sliceColumns(trial, 0, cells[id].vertices.length)) : undefined;
}

const ROUNDING = 1e-12;

/**
 * Holes can leave a hat nothing on any coarse edge. Its extension is then rounding noise, which a coarse
 * solver would scale up and use, so it is made exactly zero and the solver leaves it out.
 */
function silenceNoise(trial: FunctionSet[], plain: FunctionSet[]): void {
  for (const [k, set] of trial.entries()) {
    if (!(maxNorm(set.values.data) <= ROUNDING * maxNorm(plain[k].values.data))) continue;
    set.values.data.fill(0);
    plain[k].values.data.fill(0);
  }
}

async function buildSystem(model: Model, basis: Basis, recipe: Recipe, context: Context): Promise<CoarseSystem> {
  const posed = stabilisedModel(model, recipe);
  const [functions, tests] = trialAndTest(basis);
  if (!basis.broken) silenceNoise(functions, tests);
  const galerkin = recipe.test === "galerkin";
  const averaged = recipe.averaged && recipe.edges === "oversampled";
  const trial = nodalSpace(posed, functions);
  if (galerkin && !averaged && formsOf(model.whole).symmetry === "definite") return galerkinSystem(trial, context);
  const elements = averaged ? averagedElements(posed, basis, galerkin ? trialOf : plainOf) : undefined;
  return petrovGalerkinSystem(trial, galerkin ? trial : nodalSpace(posed, tests), context, elements);
}

async function buildOffline(model: Model, recipe: Recipe, context: Context) {
  const bare = await builderOf(recipe)(model, recipe, context);
  const basis = recipe.bubbles ? await withBubbles(model, bare, recipe, context) : bare;
  return { basis, system: await buildSystem(model, basis, recipe, context) };
}

/** The basis and the factored coarse matrix, which serve every source. */
export const offline = (model: Model, recipe: Recipe, context: Context) =>
  context.cached(buildOffline, model, recipe, context);

/** The vertices' functions times their data, with the exact data at Dirichlet nodes, and extended as the functions are. */
async function usualLift({ model, loads, options: recipe, context }: Job<Recipe>, { cells }: Basis): Promise<Lift> {
  const field = withDirichletData(model, cells, loads.atVertices, loads);
  const solves = recipe.edges !== "none" && recipe.edges !== "harmonic";
  return { field: solves ? await harmonicLift(model, field, context, isAdvected(model, recipe)) : field };
}

export async function solveRecipe(job: Job<Recipe>): Promise<Outcome> {
  const { model, loads, options: recipe, context } = job;
  const { basis, system } = await offline(model, recipe, context);
  const { unknowns, cells, broken = false, warnings = [], marks } = basis;
  const lift = await (basis.lift?.(loads, context) ?? usualLift(job, basis));
  const { given = loads.atVertices } = lift;
  const posed = context.online(() => {
    addMeanBubbles(model, basis, loads, lift.field);
    const stabilised = stabilisedLoads(system.trial.model, loads);
    return recipe.averaged && recipe.edges === "oversampled"
      ? averagedLoads(system.trial.model, basis, recipe.test === "galerkin" ? trialOf : plainOf, given, stabilised)
      : stabilised;
  });
  const { coefficients, ...outcome } = solveOnline(system, posed, lift.field, context);
  /** The coarse values in the ordinary polynomials, without bubbles: what the coarse problem found, before any fine detail. */
  const coarsePart = (): NamedField => {
    const all = valuesOfUnknowns(basis, coefficients, given).map((value, k) =>
      unknowns[k].site === "cell" ? 0 : value,
    );
    const values = raised(model, loads.level, combination(model, cells, all, plainOf));
    return { id: "coarse-part", label: "Coarse part of the solution", values };
  };
  return {
    ...outcome,
    broken,
    warnings: [...warnings, ...outcome.warnings],
    marks,
    vertexTests: () => vertexTestsOf(model, basis, recipe),
    extras: () => [
      ...(basis.extras?.(outcome.field) ?? []),
      ...(cells.every(({ plain }) => plain) ? [coarsePart()] : []),
      ...(broken ? withJumps(model, outcome.field).extras() : []),
    ],
  };
}
