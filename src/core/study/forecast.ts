import { gridOf } from "../mesh/grid";
import { type Cost, MEMORY_LIMIT, modelCost, referenceCost, type Sizes, sizesOf, times, total } from "../methods/cost";
import { flowCost } from "../methods/stokes/entries";
import { unknownsPerNode } from "../problems/entries";
import { timeOf } from "../problems/posed";
import { isNonlinear } from "../scene/geometry";
import { Refusal } from "../scene/refusal";
import { short } from "../scene/wording";
import { FILM_BUDGET } from "./film";
import { discontinuityOf, methodEntry } from "./registry";
import type { Scene } from "./scene";

/** Multiply-adds per second on one core of an ordinary laptop. */
const SPEED = 8e9;

const sizesIn = (scene: Scene): Sizes => ({
  ...sizesOf(gridOf(scene), scene.mesh.partition === "triangles"),
  components: unknownsPerNode(scene.problem.type),
  waves: scene.problem.type === "helmholtz",
});

/** What a forecast assumes of an iteration whose length is not known. */
const [PICARD_STEPS, SWEEPS] = [5, 3];

/** The mesh with its fields, and the fine solve. */
function fineCosts(scene: Scene): { model: Cost; reference: Cost } {
  const sizes = sizesIn(scene);
  const { components = 1 } = sizes;
  if (scene.problem.type === "stokes")
    return { model: times(8, modelCost(sizes)), reference: flowCost(...gridOf(scene).fine) };
  const jumps = discontinuityOf(scene);
  // A discontinuous square has up to six nodes of its own, of which a separator takes about half.
  const apart = jumps !== undefined && !jumps.coarseJumps;
  // An LU factor is two triangles where Cholesky's is one.
  const factors = scene.problem.type === "advection-diffusion" || sizes.waves ? 2 : 1;
  return {
    model: times(components * (apart ? 6 : 1), modelCost(sizes)),
    reference: times(factors * (apart ? 2 : 1), referenceCost(sizes, components * (apart ? 3 : 1))),
  };
}

/** Memory and time that a scene will need, from its counts alone. */
export function forecast(scene: Scene, withReference: boolean): { bytes: number; seconds: number } {
  const { method, problem } = scene;
  const { model, reference } = fineCosts(scene);
  const solves = [
    methodEntry(method.type).cost(sizesIn(scene), method),
    ...(withReference || method.type === "fine" ? [reference] : []),
  ];
  const coupled = problem.type === "thermoelasticity";
  const { bytes, work } = times(coupled ? 1.5 : 1, total(model, ...solves));
  const steps = timeOf(problem)?.steps ?? 0;
  // A time step reads every stored number of the basis or the factor a few times.
  const stepping = steps * (coupled ? SWEEPS : 1) * 2 * bytes;
  const film = Math.min(FILM_BUDGET, (steps * model.bytes) / 4);
  return { bytes: bytes + film, seconds: ((isNonlinear(scene) ? PICARD_STEPS : 1) * work + stepping) / SPEED };
}

/** Refuses a scene that would not fit, before anything is allocated. Returns the forecast bytes. */
export function checkSize(scene: Scene, reference: boolean): number {
  const { bytes } = forecast(scene, reference);
  if (bytes <= MEMORY_LIMIT) return bytes;
  const [nx, ny] = gridOf(scene).fine;
  const meshAlone = !(total(...Object.values(fineCosts(scene))).bytes <= MEMORY_LIMIT);
  throw new Refusal(
    `${nx} × ${ny} fine cells with these options need about ${short(bytes / 1e9, 2)} GB of memory, and the limit is ${MEMORY_LIMIT / 1e9} GB. ${meshAlone ? "Use a coarser mesh." : "Use fewer modes, layers or coarse cells."}`,
    [meshAlone ? "mesh" : "method"],
  );
}
