// The forms in space of Chung, Efendiev and Li (equations 6 and 9). They are upwinded across every side at which cells
// have nodes of their own, so one code serves elements that jump at coarse edges and those that jump at all.

import { assembleMatrix } from "../../../fem/assembly";
import { mass } from "../../../fem/forms";
import { concatenated, type ElementMatrix, patternOf } from "../../../linalg/elements";
import { cellCount, type Mesh } from "../../../mesh/mesh";
import { cellsAcross } from "../../../mesh/neighbours";
import { QUAD, TRIANGLE } from "../../../mesh/reference";
import { DERIVATIVE, type SlabForm } from "../../stepping/slab";
import { sideEnds } from "../sides";
import { atJumps, atStart, formOf, onSteps, type Timing, throughout } from "./timing";

/** Some fine cells with a flow through them. */
export interface FlowMesh {
  mesh: Mesh;
  /** The outward flux through each side of each cell. */
  sides: Float64Array;
}

/** A side across which functions may jump, or that lies on the boundary. */
export interface OpenSide {
  cell: number;
  nodes: number[];
  /** The outward flux. */
  flux: number;
  /** The cell across it or −1, and that cell's nodes at the same two places. */
  other: number;
  facing: number[];
}

export function openSides({ mesh, sides }: FlowMesh): OpenSide[] {
  const { starts, unknowns } = mesh.cells;
  const [across, ends] = [cellsAcross(mesh), sideEnds(mesh)];
  const found: OpenSide[] = [];
  for (let cell = 0; cell < cellCount(mesh); cell++) {
    for (let k = starts[cell]; k < starts[cell + 1]; k++) {
      const other = across[k];
      const back = other < 0 ? -1 : across.indexOf(cell, starts[other]);
      if (other >= 0 && ends[back] === unknowns[k]) continue;
      const facing = other < 0 ? [] : [ends[back], unknowns[back]];
      found.push({ cell, nodes: [unknowns[k], ends[k]], flux: sides[k], other, facing });
    }
  }
  return found;
}

/** The sides where the flow enters from outside. */
export const inflowSides = (region: FlowMesh): OpenSide[] =>
  openSides(region).filter(({ flux, other }) => flux < 0 && other < 0);

/** The mean of uw along some sides, times a 2 × 2 matrix of `weights`: own and facing w, against own and facing u. */
export function onSides(
  size: number,
  sides: Pick<OpenSide, "nodes" | "facing" | "flux">[],
  weights: (flux: number) => number[],
): ElementMatrix {
  const lists = sides.map(({ nodes, facing }) => [...nodes, ...facing]);
  return {
    pattern: patternOf(size, lists),
    write(e, out, offset) {
      const [n, factors] = [lists[e].length, weights(sides[e].flux)];
      for (let i = 0; i < n; i++)
        for (let j = 0; j < n; j++) out[offset + i * n + j] = factors[(i & 2) + (j >> 1)] / ((i ^ j) & 1 ? 6 : 3);
    },
  };
}

/** ∫|v·n|uw, with each side's own values. */
export const onTraces = ({ mesh }: FlowMesh, sides: OpenSide[]): ElementMatrix =>
  onSides(mesh.cells.size, sides, (flux) => [Math.abs(flux), 0, 0, 0]);

/** −∫u v·∇w for v = (ψ_y, −ψ_x), indexed by w, u and ψ. The Jacobian cancels, so it is the same on every cell. */
const ADVECTION = [TRIANGLE, QUAD].map(({ corners: { length: n }, quadrature, shapes, gradients }) =>
  new Float64Array(n ** 3).map((_, entry) => {
    const [w, u, psi] = [Math.floor(entry / n / n), Math.floor(entry / n) % n, entry % n];
    return quadrature.reduce((total, { at, weight }) => {
      const slopes = gradients(at);
      return total - weight * shapes(at)[u] * (slopes[psi][1] * slopes[w][0] - slopes[psi][0] * slopes[w][1]);
    }, 0);
  }),
);

function withinCells({ mesh: { cells }, sides }: FlowMesh): ElementMatrix {
  return {
    pattern: cells,
    write(cell, out, offset) {
      const first = cells.starts[cell];
      const n = cells.starts[cell + 1] - first;
      out.fill(0, offset, offset + n * n);
      // ψ rises along each side by what leaves through it.
      for (let k = 1, psi = 0; k < n; k++) {
        psi += sides[first + k - 1];
        for (let entry = 0; entry < n * n; entry++) out[offset + entry] += psi * ADVECTION[n - 3][entry * n + k];
      }
    },
  };
}

export const massOn = ({ mesh }: FlowMesh): ElementMatrix => assembleMatrix(mesh, mass);

/** The mass matrix M and the upwind matrix C on one pattern: an element for each cell, and then for each of the sides `leaving`. */
export function spaceMatrices(flowMesh: FlowMesh) {
  const { size } = flowMesh.mesh.cells;
  const leaving = openSides(flowMesh).filter(({ flux }) => flux > 0);
  const upwinded = (factor: number) => onSides(size, leaving, (flux) => [factor * flux, 0, -factor * flux, 0]);
  return {
    leaving,
    mass: concatenated(massOn(flowMesh), upwinded(0)),
    advection: concatenated(withinCells(flowMesh), upwinded(1)),
  };
}

/** The left-hand side of equations 6 and 9, with nothing coming in from outside. */
export function transportForm(flowMesh: FlowMesh, timing: Timing): SlabForm {
  const storage = massOn(flowMesh);
  return formOf(
    timing,
    atStart(storage),
    onSteps(timing, DERIVATIVE, storage),
    atJumps(timing, [0, 0, -1, 1], storage),
    throughout(timing, spaceMatrices(flowMesh).advection),
  );
}
