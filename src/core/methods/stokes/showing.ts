// Local flows and coarse edges as the inspector shows them.

import { pointOn, shapesAt, triangleOf } from "../../equations/stokes/element";
import { type Fluid, type Interface, type Part, piecesOfCells, wholeSide } from "../../equations/stokes/fluid";
import { velocitySize } from "../../equations/stokes/patch";
import { addValues, emptyValues, flowState, nodalPressure, velocitiesOn } from "../../equations/stokes/values";
import { asColumn, column, extremes, type Matrix, stacked, sum } from "../../linalg/matrix";
import { type CoarseEdge, edgesOf } from "../../mesh/edges";
import { partOf } from "../../mesh/partition";
import type { FlowTrace, LocalField, Stage } from "../../multiscale/inspection";
import type { Trace } from "../../physics/dg/jumps";
import type { Model } from "../../physics/model";
import { type Degrees, edgePoints, edgeWeights } from "./weights";

/** A pressure below this share of the viscous stress would be drawn as noise on a full scale. */
const ROUNDING = 1e-9;

/** The sum of some parts' solutions, on the coarse cells that hold them. */
export function localFlow(model: Model, fluid: Fluid, cells: number[], parts: [Part, Float64Array][]): LocalField {
  const values = emptyValues(fluid);
  for (const [part, solution] of parts) addValues(values, part, solution);
  const on = (field: Float64Array, blocks: Model["partition"]["coarseCells"]) =>
    cells.map((id) => asColumn(partOf(field, blocks[id]))).reduce(stacked).data;
  const pressed = parts.some(([{ patch }, solution]) => solution.length > velocitySize(patch));
  const velocity = on(flowState(model, fluid, values).field, model.cells);
  const pressure = pressed ? on(nodalPressure(model, fluid, values), model.partition.coarseCells) : undefined;
  const size = (field: Float64Array) => Math.max(...extremes(field).map(Math.abs));
  const stress = (fluid.whole.mu * size(velocity)) / Math.sqrt(model.partition.coarse.cellArea);
  return {
    cells,
    values: velocity,
    pressure: pressure && size(pressure) < ROUNDING * stress ? pressure.fill(0) : pressure,
  };
}

/** A function for each of the first `count` columns, which the parts' matrices share. */
export const flowsOf = (
  model: Model,
  fluid: Fluid,
  cells: number[],
  parts: [Part, Matrix][],
  label: (k: number) => string,
  count = parts[0][1].columns,
): Stage["functions"] =>
  Array.from({ length: count }, (_, k) => ({
    label: label(k),
    field: localFlow(
      model,
      fluid,
      cells,
      parts.map(([part, matrix]) => [part, column(matrix, k)]),
    ),
  }));

/** A coarse edge with its interfaces. Obstacles may cut it into several, or leave none. */
export function edgeWithInterfaces(model: Model, fluid: Fluid, id: number): { edge: CoarseEdge; joints: number[] } {
  const edge = edgesOf(model).edges[id];
  const facets = new Set(edge.facets.map(({ nodes }) => String(nodes)));
  const lies = ({ pieces: [first], sides: [[side]] }: Interface) => {
    const piece = fluid.pieces[first];
    const [{ nodes, offset }, corner] = [model.partition.coarseCells[piece.cell], wholeSide(piece, side)];
    const ends = [corner, 3 * triangleOf(corner) + ((corner + 1) % 3)].map((k) => nodes[fluid.fieldPlaces[k] - offset]);
    return facets.has(String(ends.sort((a, b) => a - b)));
  };
  const near = new Set(piecesOfCells(fluid, edge.cells).flatMap((piece) => fluid.pieces[piece].interfaces));
  return { edge, joints: [...near].filter((k) => lies(fluid.interfaces[k])) };
}

/** The velocity a share of the way along the nth side of an interface, as each of its pieces has it. */
function velocitiesAt(
  fluid: Fluid,
  values: Float64Array,
  { pieces, sides }: Interface,
  n: number,
  share: number,
): number[][] {
  return pieces.map((id, k) => {
    const along = k ? 1 - share : share;
    const [[a, b, , middle], nodes] = [
      shapesAt(6, [1 - along, along, 0]),
      velocitiesOn(values, wholeSide(fluid.pieces[id], sides[k][n])),
    ];
    return [0, 1].map((d) => a * nodes[0][d] + b * nodes[1][d] + middle * nodes[2][d]);
  });
}

const STOPS = [0, 0.25, 0.5, 0.75, 1];

/** A solution along a coarse edge, and the moments of its jump on the longest interface there. */
export function flowTrace(
  model: Model,
  fluid: Fluid,
  values: Float64Array,
  edge: CoarseEdge,
  ids: number[],
  imposed: Degrees,
): FlowTrace | undefined {
  const joints = ids.map((id) => fluid.interfaces[id]).sort((a, b) => b.sides[0].length - a.sides[0].length);
  if (!joints.length) return undefined;
  const [[x, y], [toX, toY]] = edge.ends;
  const shareOf = ([px, py]: number[]) =>
    ((px - x) * (toX - x) + (py - y) * (toY - y)) / ((toX - x) ** 2 + (toY - y) ** 2);
  const frames = joints.map(({ pieces, sides }) =>
    edgePoints(fluid.pieces[pieces[0]].patch, { sides: sides[0], second: false }),
  );
  const jumpsOn = (k: number) =>
    frames[k].points.map((point) => {
      const [own, other = own] = velocitiesAt(
        fluid,
        values,
        joints[k],
        joints[k].sides[0].indexOf(point.side),
        point.at,
      );
      return { ...point, jump: [own[0] - other[0], own[1] - other[1]] };
    });
  const facets = joints
    .flatMap((joint) =>
      joint.sides[0].map((side, n) =>
        STOPS.map((share) => ({
          along: shareOf(pointOn(fluid.whole.corners, wholeSide(fluid.pieces[joint.pieces[0]], side), share)),
          velocities: velocitiesAt(fluid, values, joint, n, share),
        })).sort((a, b) => a.along - b.along),
      ),
    )
    .sort((a, b) => a[0].along - b[0].along);
  const stops = facets.flatMap((own, n) =>
    edge.vertices && n && own[0].along > facets[n - 1][STOPS.length - 1].along + 1e-9
      ? [{ along: own[0].along, velocities: [] }, ...own]
      : own,
  );
  const [{ chord }, jumps] = [frames[0], jumpsOn(0)];
  const along = ([u, v]: number[], [dx, dy]: number[]) => u * dx + v * dy;
  const traceOf = (direction: number[]): Trace => ({
    along: stops.map((stop) => stop.along),
    sides: joints[0].pieces.map((id, k) => ({
      cell: model.cells[fluid.pieces[id].cell].place,
      values: stops.map(({ velocities }) => (velocities[k] ? along(velocities[k], direction) : Number.NaN)),
    })),
    jump: {
      mean: sum(jumps.map(({ weight, jump }) => weight * along(jump, direction))),
      rms: Math.sqrt(sum(jumps.map(({ weight, jump }) => weight * along(jump, direction) ** 2))),
      largest: Math.max(
        ...stops.map(({ velocities: [own = [0, 0], other = own] }) =>
          Math.abs(along(own, direction) - along(other, direction)),
        ),
      ),
    },
  });
  const [held, degree] = [new Set(edgeWeights(imposed).map(({ label }) => label)), Math.max(imposed.normal, 0) + 1];
  const moments = edgeWeights({ ...imposed, normal: degree, tangential: degree })
    .filter(({ jagged }) => !jagged)
    .map(({ label, at }) => ({
      label,
      value: sum(jumps.map(({ weight, jump, s, r, n }) => weight * along(jump, at(s, r, n, chord)))),
      imposed: held.has(label),
    }));
  return { normal: traceOf(chord[1]), tangential: traceOf(chord[0]), moments: joints[0].boundary < 0 ? moments : [] };
}
