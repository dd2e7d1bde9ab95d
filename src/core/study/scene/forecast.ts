// Forecasts the memory and the time of a solve from its counts, and refuses a scene that would not fit.

import { equationFor } from "../../equations/equation";
import { boundBytes, isSteadyLinearDiffusion } from "../../estimators/bound/bound";
import { gridOf } from "../../mesh/grid";
import { mediumMoves } from "../../physics/medium/changing";
import { componentsFor } from "../../physics/operator";
import { posedOf, timeOf } from "../../physics/posed";
import { xy } from "../../scene/figures";
import { isNonlinear } from "../../scene/geometry";
import { Refusal } from "../../scene/refusal";
import { short } from "../../scene/wording";
import {
  type Cost,
  fineCounts,
  fineFactorCost,
  memoryLimit,
  modelCost,
  type Sizes,
  sizesOf,
  times,
  total,
} from "../../solvers/cost";
import { fineSlabsCost, fineSolverCosts, isDiffusive, loadsPerMatrix } from "../../solvers/fine-cost";
import { flowCost } from "../../solvers/stokes/cost";
import { SCHEMES } from "../../solvers/transport/schemes";
import { isFineOnly, setupOf } from "../catalogue/choices";
import { discontinuityOf, methodEntry, referenceOf, slabStepsOf, solvesEachStep } from "../catalogue/registry";
import { HISTORY_BUDGET } from "../history";
import type { Scene } from "./load";
import { shareOfNodesLeft } from "./nodes-left";

/** Multiply-adds per second on one core of an ordinary laptop. */
const SPEED = 8e9;

/** What the program and its threads take before any scene. */
const PROGRAM_BYTES = 80e6;

/** The fastest channel of a rough medium runs about this many times faster than the mean flow. */
const CHANNELLING = 20;

function transportSizes(scene: Scene): Sizes["transport"] {
  const { kind, frontSpeed = 1 } = equationFor(scene.problem);
  const time = timeOf(scene.problem);
  if (kind !== "transport" || !time) return undefined;
  const { steps, endTime } = time;
  // A run past the limit on steps is refused as soon as its flow is known.
  const crossings = Math.min(endTime, 100) * Math.max(...gridOf(scene).fine) * CHANNELLING;
  return { steps, pressures: setupOf(scene).flowChanges ? steps : 1, explicitSteps: steps + frontSpeed * crossings };
}

function sizesIn(scene: Scene): Sizes {
  const [{ unknown }, slabSteps] = [equationFor(scene.problem), slabStepsOf(scene)];
  const { length: dimension } = scene.domain.size;
  return {
    ...sizesOf(gridOf(scene), scene.mesh.partition === "triangles"),
    components: unknown === "flow" ? dimension : componentsFor({ unknown }, dimension),
    waves: unknown === "complex",
    transport: transportSizes(scene),
    levels: slabSteps && 1 + Math.min(slabSteps, timeOf(scene.problem)?.steps ?? 0),
  };
}

/** The lengths that a forecast assumes for Picard iteration, and for the coupling within a thermoelastic step. */
const [PICARD_STEPS, SWEEPS] = [5, 3];

/** A node in a hole keeps its coordinates and its place in a few vectors, which is this share of what another takes. */
const IN_HOLES = 0.25;

/** The cost of the mesh with its fields, and that of the fine solve. */
function fineCosts(scene: Scene): { model: Cost; reference: Cost } {
  const [sizes, { equation, viscous }] = [sizesIn(scene), setupOf(scene)];
  if (sizes.transport) {
    const options = referenceOf(scene);
    const model = viscous ? total(times(8, modelCost(sizes)), flowCost(...xy(gridOf(scene).fine))) : modelCost(sizes);
    return { model, reference: SCHEMES[options.scheme].cost(sizes, options) };
  }
  const { components = 1 } = sizes;
  if (equation.kind === "stokes")
    return { model: times(8, modelCost(sizes)), reference: flowCost(...xy(gridOf(scene).fine)) };
  const jumps = discontinuityOf(scene);
  // A discontinuous square has up to six nodes of its own, of which a separator takes about half.
  const apart = jumps !== undefined && !jumps.coarseJumps;
  // An LU factor is two triangles where Cholesky's is one.
  const factors = equation.advective || sizes.waves ? 2 : 1;
  const share = posedOf(scene).penalised ? 1 : shareOfNodesLeft(scene, gridOf(scene).fine);
  const [counts, width] = [fineCounts(sizes, share), components * (apart ? 3 : 1)];
  const diffusive = isDiffusive(equationFor(scene.problem).forms) && !jumps;
  const { iterates, multigrid } = fineSolverCosts({ counts, width, loads: loadsPerMatrix(scene), diffusive });
  // The time steps with a factor are counted later, along with those in a coarse space.
  const inSpace = iterates ? multigrid : fineFactorCost(counts, width, 1);
  const { levels } = sizes;
  const solver = levels ? fineSlabsCost(counts, levels, (timeOf(scene.problem)?.steps ?? 0) / (levels - 1)) : inSpace;
  return {
    model: times(components * (apart ? 6 : 1) * (IN_HOLES + (1 - IN_HOLES) * share), modelCost(sizes)),
    reference: times(factors * (apart ? 2 : 1), solver),
  };
}

/** Memory and time that a scene will need, from its counts alone. */
export function forecast(scene: Scene, withReference: boolean): { bytes: number; seconds: number } {
  const { method, problem } = scene;
  const { model, reference } = fineCosts(scene);
  const solves = [
    methodEntry(method.type).cost(sizesIn(scene), method),
    ...(withReference || isFineOnly(scene) ? [reference] : []),
  ];
  const { thermal, kind } = equationFor(problem);
  const { bytes, work } = times(thermal ? 1.5 : 1, total(model, ...solves));
  const steps = timeOf(problem)?.steps ?? 0;
  // A time step reads every stored number of the basis or the factor a few times.
  const stepping = kind === "transport" ? 0 : steps * (thermal ? SWEEPS : 1) * 2 * bytes;
  // Backward Euler keeps the mass matrix, and several fields at a time.
  const marching = steps && kind !== "transport" && !slabStepsOf(scene) ? 2 * model.bytes : 0;
  const history = Math.min(HISTORY_BUDGET, (steps * model.bytes) / 4);
  // A medium that moves takes a new factor for each step, or for each slab along with a new basis.
  const slabSteps = slabStepsOf(scene);
  const renewal = slabSteps ? work / slabSteps : model.work + (withReference ? reference.work : 0) + 20 * bytes;
  const renewals = mediumMoves(scene) ? Math.max(0, steps - (slabSteps ?? 1)) * renewal : 0;
  // A method that solves each step anew repeats its patch solves, which are about a quarter of its work.
  const resolving = solvesEachStep(scene) ? (steps * (thermal ? SWEEPS : 1) * solves[0].work) / 4 : 0;
  const repeats = isNonlinear(scene) ? PICARD_STEPS : 1;
  return {
    bytes: PROGRAM_BYTES + bytes + marching + history,
    seconds: (repeats * work + renewals + resolving + stepping / (slabSteps ?? 1)) / SPEED,
  };
}

/** Refuses a scene that would not fit, before anything is allocated. Returns the bytes that the scene itself will need. */
export function checkSize(scene: Scene, reference: boolean): number {
  const { bytes } = forecast(scene, reference);
  if (bytes <= memoryLimit()) return bytes - PROGRAM_BYTES;
  const meshAlone = !(PROGRAM_BYTES + total(...Object.values(fineCosts(scene))).bytes <= memoryLimit());
  throw new Refusal(
    `${gridOf(scene).fine.join(" × ")} fine cells with these options need about ${short(bytes / 1e9, 2)} GB of memory, and the limit is ${memoryLimit() / 1e9} GB. ${meshAlone ? `Use a coarser mesh${slabStepsOf(scene) ? ", or fewer steps per slab" : ""}.` : "Use fewer modes, layers or coarse cells."}`,
    [meshAlone ? "mesh" : "method"],
  );
}

function bytesWithBound(scene: Scene, reference: boolean): number {
  const { load, findsBound } = methodEntry(scene.method.type);
  // Without a solver to load there is only the reference, and no error to bound.
  const sought = load && !findsBound && isSteadyLinearDiffusion(scene) && !discontinuityOf(scene);
  return forecast(scene, reference).bytes + (sought ? boundBytes(sizesIn(scene)) : 0);
}

export const boundFits = (scene: Scene, reference: boolean): boolean =>
  bytesWithBound(scene, reference) <= memoryLimit();

/** Refuses a scene that would not fit along with its error bound, before anything is allocated. */
export function checkSizeWithBound(scene: Scene, reference: boolean): void {
  checkSize(scene, reference);
  if (boundFits(scene, reference)) return;
  const needed = short(bytesWithBound(scene, reference) / 1e9, 2);
  throw new Refusal(
    `With the error bound this scene needs about ${needed} GB of memory, and the limit is ${memoryLimit() / 1e9} GB. Leave the bound out, or use a coarser mesh.`,
    ["mesh"],
  );
}
