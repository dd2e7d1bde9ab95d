// Fractures as lines on fine edges (Cheung et al. 2018, equations 2 and 5). Each edge gives half of itself to either cell.
import type { OnSides } from "../../fem/lines";
import { sum } from "../../linalg/matrix";
import { edgePathFinder } from "../../mesh/edge-paths";
import { cellCount, type Mesh, sideOf } from "../../mesh/mesh";
import { compileCoefficient, evaluate, type Value } from "../../scene/expression";
import type { Point } from "../../scene/figures";
import type { Geometry } from "../../scene/geometry";
import { pathText, Refusal, type Warning } from "../../scene/refusal";
import { short } from "../../scene/wording";
import { guarded } from "../checked";

export interface Lines {
  conductance: OnSides;
  capacity: OnSides;
}

/** An edge at right angles to its line stands for no length of it, and would conduct without limit. */
const LEAST_SHARE = 0.01;

/**
 * The features numbered in `chosen`, which are channels, as lines. `capacity` is for those that have none of their own,
 * and `state` is u on each fine cell.
 */
export function sampleFractures(
  { medium, parameters }: Geometry,
  mesh: Mesh,
  chosen: number[],
  capacity: Value,
  warnings: Warning[],
  state?: Float64Array,
): Lines | undefined {
  if (!chosen.length) return undefined;
  const edgePathOf = edgePathFinder(mesh);
  const [conductance, storage] = [0, 1].map(() => Array.from({ length: 4 }, () => new Float64Array(cellCount(mesh))));
  const current = { u: 0 };
  for (const k of chosen) {
    const { shape, value, capacity: own } = medium.features[k];
    if (shape.type !== "channel") continue;
    const path = ["medium", "features", k];
    const kappa = guarded(compileCoefficient(value, parameters, current), "κ", "positive", [...path, "value"]);
    const source = own === undefined ? ["problem", "capacities"] : [...path, "capacity"];
    const c = guarded(compileCoefficient(own ?? capacity, parameters), "c", "positive", source);
    const width = evaluate(shape.width, parameters);
    if (!(width > 0 && width < Infinity))
      throw new Refusal(`a fracture's width must be positive, but it is ${short(width)}.`, [...path, "shape", "width"]);
    const points = shape.points.map((point) => point.map((x) => evaluate(x, parameters)) as Point);
    const steps = points
      .slice(1)
      .flatMap((to, n) => edgePathOf(points[n], to))
      .map((step) => ({ ...step, ...sideOf(mesh, step.cell, step.side) }));
    // A staircase is longer than its line. Each edge resists and stores as its shadow on the line does,
    // and all give up a little for those that step backwards.
    const shadowOf = (cosine: number) => Math.max(LEAST_SHARE, Math.abs(cosine));
    const net = sum(steps.map(({ length, cosine }) => length * cosine));
    const forwards = Math.max(LEAST_SHARE, net / sum(steps.map(({ length, cosine }) => length * shadowOf(cosine))));
    for (const { cell, side, other, otherSide, cosine, a, b } of steps) {
      const [x, y] = [0, 1].map((d) => (mesh.points[2 * a + d] + mesh.points[2 * b + d]) / 2);
      const share = forwards * shadowOf(cosine);
      if (state) current.u = (state[cell] + state[other]) / 2;
      for (const [fine, own] of [
        [cell, side],
        [other, otherSide],
      ]) {
        conductance[own][fine] += (kappa(x, y) * width) / share / 2;
        storage[own][fine] += (c(x, y) * width * share) / 2;
      }
    }
    if (!steps.length)
      warnings.push({
        code: "feature-missed",
        message: `${pathText(path)} is a fracture that follows no fine edge, so it has no effect. Lengthen it, move it into the material, or refine the mesh.`,
      });
  }
  return { conductance, capacity: storage };
}

/** What a fracture on one side of a fine cell adds to the cell's κ along that side: its half, spread over half a cell. */
export const sideKappa = (mesh: Mesh, lines: Lines | undefined, cell: number, side: number): number =>
  lines?.conductance[side][cell] ? (2 * lines.conductance[side][cell]) / sideOf(mesh, cell, side).length : 0;
