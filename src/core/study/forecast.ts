import { gridOf } from "../mesh/grid";
import { MEMORY_LIMIT, modelCost, referenceCost, sizesOf, total } from "../methods/cost";
import { Refusal } from "../scene/refusal";
import { short } from "../scene/wording";
import { methodEntry } from "./registry";
import type { Scene } from "./scene";

/** Multiply-adds per second on one core of an ordinary laptop. */
const SPEED = 8e9;

const sizesIn = (scene: Scene) => sizesOf(gridOf(scene), scene.mesh.partition === "triangles");

/** Memory and time that a scene will need, from its counts alone. */
export function forecast(scene: Scene, reference: boolean): { bytes: number; seconds: number } {
  const { method } = scene;
  const mesh = sizesIn(scene);
  // An LU factor is two triangles where Cholesky's is one.
  const factors = Array.from({ length: scene.problem.type === "diffusion" ? 1 : 2 }, () => referenceCost(mesh));
  const costs = [modelCost(mesh), methodEntry(method.type).cost(mesh, method)];
  const { bytes, work } = total(...costs, ...(reference || method.type === "fine" ? factors : []));
  return { bytes, seconds: work / SPEED };
}

/** Refuses a scene that would not fit, before anything is allocated. Returns the forecast bytes. */
export function checkSize(scene: Scene, reference: boolean): number {
  const { bytes } = forecast(scene, reference);
  if (bytes <= MEMORY_LIMIT) return bytes;
  const [nx, ny] = gridOf(scene).fine;
  const meshAlone = !(modelCost(sizesIn(scene)).bytes + referenceCost(sizesIn(scene)).bytes <= MEMORY_LIMIT);
  throw new Refusal(
    `${nx} × ${ny} fine cells with these options need about ${short(bytes / 1e9, 2)} GB of memory, and the limit is ${MEMORY_LIMIT / 1e9} GB. ${meshAlone ? "Use a coarser mesh." : "Use fewer modes, layers or coarse cells."}`,
    [meshAlone ? "mesh" : "method"],
  );
}
