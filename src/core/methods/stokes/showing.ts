// Local flows and their traces on coarse edges, as the inspector shows them.

import {
  type FlowEdge,
  type Fluid,
  flowEdge,
  type Interface,
  type Part,
  wholeSide,
} from "../../equations/stokes/fluid";
import { drivingOf } from "../../equations/stokes/model";
import { velocitySize } from "../../equations/stokes/patch";
import { addValues, emptyValues, flowState, nodalPressure, velocitiesOn } from "../../equations/stokes/values";
import { byNode } from "../../fem/components";
import { pointOn, shapesAt } from "../../fem/triangle";
import { column, type Matrix, maxNorm, rowRange, stacked, sum } from "../../linalg/matrix";
import { type Section, subscripted } from "../../multiscale/inspection";
import { cellsAt, type Site } from "../../multiscale/method";
import type { Trace } from "../../physics/dg/jumps";
import type { Loads } from "../../physics/loads";
import type { Model } from "../../physics/model";
import { type Degrees, edgePoints, edgeWeights } from "./weights";

/** A pressure below this share of the viscous stress would be drawn as noise on a full scale. */
const ROUNDING = 1e-9;

/** The driving of a flow and the coarse cells at an inspected site, with the coarse edge if the site is one. */
export function flowSite(model: Model, loads: Loads, site: Site, id: number) {
  const driving = drivingOf(loads);
  const edge = site === "edge" ? flowEdge(model, driving.fluid, id) : undefined;
  return { driving, fluid: driving.fluid, edge, cells: cellsAt(model, site, id) };
}

/** The picture of the sum of some pieces' or parts' solutions, on the coarse cells that hold them. */
export function shownFlow(fluid: Fluid, cells: number[], label: string, parts: [Part, Float64Array][]) {
  const values = emptyValues(fluid);
  for (const [part, solution] of parts) addValues(values, part, solution);
  const on = (field: Float64Array, components: number) =>
    stacked(
      cells
        .map((id) => fluid.partition.coarseCells[id])
        .map(({ offset, nodes }) => rowRange(byNode(field, components), offset, offset + nodes.length)),
    ).data;
  const pressed = parts.some(([{ patch }, solution]) => solution.length > velocitySize(patch));
  const velocity = on(flowState(fluid, values).field, 2);
  const pressure = pressed ? on(nodalPressure(fluid, values), 1) : undefined;
  const stress = (fluid.whole.mu * maxNorm(velocity)) / Math.sqrt(fluid.partition.coarse.cellArea);
  if (pressure && maxNorm(pressure) < ROUNDING * stress) pressure.fill(0);
  return { label, field: { cells, values: velocity, pressure } };
}

/** A picture for each column, which the parts' matrices share. */
export function shownFlows(fluid: Fluid, cells: number[], parts: [Part, Matrix][], symbol: string, suffix = "") {
  const columns = (k: number) => parts.map(([part, matrix]): [Part, Float64Array] => [part, column(matrix, k)]);
  const length = parts[0][1].columns;
  return Array.from({ length }, (_, k) => shownFlow(fluid, cells, subscripted(symbol)(k) + suffix, columns(k)));
}

const jumpOf = ([own = [0, 0], other = own]: number[][]) => [own[0] - other[0], own[1] - other[1]];

const STOPS = [0, 0.25, 0.5, 0.75, 1];

/** A solution along a coarse edge, and the moments of its jump on the longest interface there. */
export function flowTrace(fluid: Fluid, values: Float64Array, edge: FlowEdge, imposed: Degrees): Section[] {
  const faces = edge.interfaces.map((id) => fluid.interfaces[id]).sort((a, b) => b.sides[0].length - a.sides[0].length);
  if (!faces.length) return [];
  const [[x, y], [toX, toY]] = edge.ends;
  const shareOf = ([px, py]: number[]) =>
    ((px - x) * (toX - x) + (py - y) * (toY - y)) / ((toX - x) ** 2 + (toY - y) ** 2);
  /** The velocity a share of the way along the nth side of an interface, as each of its pieces has it. */
  const velocitiesAt = ({ pieces, sides }: Interface, n: number, share: number) =>
    pieces.map((id, k) => {
      const [a, b, , middle] = shapesAt(6, k ? [share, 1 - share, 0] : [1 - share, share, 0]);
      const nodes = velocitiesOn(values, wholeSide(fluid.pieces[id], sides[k][n]));
      return [0, 1].map((d) => a * nodes[0][d] + b * nodes[1][d] + middle * nodes[2][d]);
    });
  const [longest] = faces;
  const { chord, points } = edgePoints(fluid.pieces[longest.pieces[0]].patch, { sides: longest.sides[0] });
  const jumps = points.map((point) => ({
    ...point,
    jump: jumpOf(velocitiesAt(longest, longest.sides[0].indexOf(point.side), point.share)),
  }));
  const facets = faces
    .flatMap((face) =>
      face.sides[0].map((side, n) =>
        STOPS.map((share) => ({
          along: shareOf(pointOn(fluid.whole.corners, wholeSide(fluid.pieces[face.pieces[0]], side), share)),
          velocities: velocitiesAt(face, n, share),
        })).sort((a, b) => a.along - b.along),
      ),
    )
    .sort((a, b) => a[0].along - b[0].along);
  const stops = facets.flatMap((own, n) =>
    edge.vertices && n && own[0].along > facets[n - 1][STOPS.length - 1].along + 1e-9
      ? [{ along: own[0].along, velocities: [] }, ...own]
      : own,
  );
  const along = ([u, v]: number[], [dx, dy]: number[]) => u * dx + v * dy;
  const traceOf = (direction: number[]): Trace => ({
    along: stops.map((stop) => stop.along),
    sides: longest.pieces.map((id, k) => ({
      cell: fluid.partition.coarseCells[fluid.pieces[id].cell].place,
      values: stops.map(({ velocities }) => (velocities[k] ? along(velocities[k], direction) : Number.NaN)),
    })),
    jump: {
      mean: sum(jumps.map(({ weight, jump }) => weight * along(jump, direction))),
      rms: Math.sqrt(sum(jumps.map(({ weight, jump }) => weight * along(jump, direction) ** 2))),
      largest: Math.max(...stops.map(({ velocities }) => Math.abs(along(jumpOf(velocities), direction)))),
    },
  });
  const [kept, degree] = [new Set(edgeWeights(imposed).map(({ label }) => label)), Math.max(imposed.normal, 0) + 1];
  const moments = edgeWeights({ ...imposed, normal: degree, tangential: degree })
    .filter(({ jagged }) => !jagged)
    .map(({ label, at }) => ({
      label,
      value: sum(jumps.map(({ weight, jump, s, r, n }) => weight * along(jump, at(s, r, n, chord)))),
      imposed: kept.has(label),
    }));
  const [tangential, normal] = chord.map(traceOf);
  return [{ kind: "flowTrace", normal, tangential, moments: longest.boundary < 0 ? moments : [] }];
}
