// Extrude: the flat scene, drawn out along z. Nothing flows through the two new sides, so the solution is the flat one.
import { packNumbers } from "../../core/io/import/pack";
import { gridCentres, gridOf } from "../../core/mesh/grid";
import { productOf } from "../../core/scene/axes";
import { compileTransform, type Formula } from "../../core/scene/expression";
import { settingOf } from "../../core/scene/geometry";
import { logNormalField } from "../../core/scene/log-normal";
import { noiseField } from "../../core/scene/noise";
import { valueAt } from "../../core/scene/paths";
import { Refusal } from "../../core/scene/refusal";
import type { Shape } from "../../core/scene/shapes";
import { type Stored, tableLookup } from "../../core/scene/stored";
import { methodLabel } from "../../core/study/catalogue/choices";
import { forecast } from "../../core/study/scene/forecast";
import { loadScene, type Scene } from "../../core/study/scene/load";
import { withoutOverrides } from "../../core/study/scene/settings";
import { unknownOf } from "../declared";
import { quietly, tried } from "../helpers";
import { notifyIfRefused, notifyInPassing } from "../session";
import { ASK_ABOVE_SECONDS } from "../solving/results";
import { standInFor } from "./posing";
import { currentScene, edit } from "./scene";

const drawnOut = (shape: Shape) =>
  shape.type === "pixels" ? { ...shape, shape: [...shape.shape, 1] } : { type: "prism", shape };

/** A random field in space would be another field, so the flat one is kept as a table of its values. */
function tableOf(scene: Scene) {
  const [{ logNormal, noise, grid }, setting] = [scene.medium, settingOf(scene)];
  if (!logNormal && !noise) return grid && { ...grid, shape: [...grid.shape, 1] };
  const random = [logNormal && logNormalField(logNormal, setting), noise && noiseField(noise, setting)];
  const [{ fine }, centre] = [gridOf(scene), gridCentres(gridOf(scene))];
  const sampled = (values?: Stored) => {
    const stored = grid && values && tableLookup({ shape: grid.shape, values }, setting, ["medium", "grid"]);
    const transform = compileTransform(grid?.transform ?? "v", scene.parameters);
    const factors = [...random, stored && (((x, y) => transform(stored(x, y))) as Formula)];
    const at = (cell: number) => productOf(factors.map((factor) => factor?.(centre(cell, 0), centre(cell, 1)) ?? 1));
    return packNumbers(new Float64Array(productOf(fine)).map((_, cell) => at(cell)));
  };
  return { shape: [...fine, 1], values: sampled(grid?.values), valuesY: grid?.valuesY && sampled(grid.valuesY) };
}

/** Each vector gains a last component of 0. */
function withVectorsPadded(value: unknown): unknown {
  if (Array.isArray(value)) return [...value, 0];
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, own]) => [key, withVectorsPadded(own)]));
}

/** The scene with `layers` coarse cells along z, each `voxels` deep. It is not yet validated. */
export function extruded(scene: Scene, layers: number, voxels: number): object {
  const { domain, mesh, medium, perforations, method } = scene;
  if (mesh.cells === "imported" || mesh.cells === "disc")
    throw new Refusal("only a rectangular domain can be extruded, since its cells become voxels.", ["mesh", "cells"]);
  const { size, coarse, fine } = gridOf(scene);
  const even = [...fine.map((count, d) => count / coarse[d]), voxels].every((refine) => refine === mesh.refine);
  // Rollers keep an elastic body in plane strain.
  const sealed = unknownOf(scene) === "vector" ? { roller: 0 } : { neumann: 0 };
  const problem = withVectorsPadded(scene.problem) as { boundary: object };
  const periods = ["period", "inner"]
    .filter((key) => key in method)
    .map((key) => [key, withVectorsPadded(valueAt(method, [key]))]);
  return {
    ...scene,
    domain: {
      ...domain,
      size: [...size, (layers * size[0]) / coarse[0]],
      origin: domain.origin && [...domain.origin, 0],
    },
    mesh: { coarse: [...coarse, layers], refine: mesh.refine, fine: even ? undefined : [...fine, layers * voxels] },
    medium: {
      ...medium,
      logNormal: undefined,
      noise: undefined,
      grid: tableOf(scene),
      features: medium.features.map((feature) => ({ ...feature, shape: drawnOut(feature.shape) })),
    },
    perforations: perforations.map(drawnOut),
    problem: { ...problem, boundary: { ...problem.boundary, back: sealed, front: sealed } },
    method: { ...withoutOverrides(method), ...Object.fromEntries(periods) },
  };
}

/** The deepest extrusion that solves without a wait. If none does, the thinnest, by a method that is quick if there is one. */
function quickExtrusion(scene: Scene): Scene {
  const { coarse, fine } = gridOf(scene);
  const refine = Math.max(1, Math.round(fine[0] / coarse[0]));
  const depths = [Math.min(...coarse), 2, 1]
    .map((layers) => [layers, refine])
    .concat([2, 4].map((part) => [1, Math.ceil(refine / part)]));
  const solids = depths.map(([layers, voxels]) =>
    loadScene({ ...extruded(scene, layers, voxels), method: { type: "fine" } }),
  );
  const { method } = extruded(scene, 1, 1) as Scene;
  const isQuick = (solid: Scene) =>
    (quietly(() => forecast(loadScene({ ...solid, method }), true).seconds) ?? Infinity) <= ASK_ABOVE_SECONDS;
  const thinnest = solids[solids.length - 1];
  return { ...(solids.find(isQuick) ?? thinnest), method: solids.some(isQuick) ? method : standInFor(thinnest) };
}

export function extrude(): void {
  const flat = currentScene();
  const { value: solid, refusal } = tried(() => quickExtrusion(flat));
  if (notifyIfRefused(refusal ?? edit(() => solid))) return;
  const [before, after] = [flat, currentScene()].map(methodLabel);
  const replaced =
    before === after ? "" : ` ${before} would be slow or is not built for it, so the method is now ${after}.`;
  notifyInPassing(
    `The scene is now ${gridOf(currentScene()).fine.join(" × ")} voxels.${replaced} Undo makes it flat again.`,
  );
}
