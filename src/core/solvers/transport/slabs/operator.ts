// The forms in space of Chung, Efendiev and Li (equations 6 and 9). They are upwinded across every side at which cells
// have nodes of their own, so one code serves elements that jump at coarse edges and those that jump at all.
import { assembleMatrix } from "../../../fem/assembly";
import { mass } from "../../../fem/forms";
import { concatenated, type ElementMatrix, patternOf } from "../../../linalg/elements";
import { cellCount, type Mesh } from "../../../mesh/mesh";
import { cellsAcross } from "../../../mesh/neighbours";
import { QUAD, TRIANGLE } from "../../../mesh/reference";
import { DERIVATIVE, type SlabForm } from "../../stepping/slab";
import { atJumps, atStart, formOf, onSteps, type Timing, throughout } from "./timing";

/** Some fine cells with the flow through them. */
export interface Carrier {
  mesh: Mesh;
  /** What leaves each cell through each side. */
  sides: Float64Array;
}

/** A side of a cell that shares its nodes with no other. */
export interface OpenSide {
  cell: number;
  nodes: number[];
  /** Outwards. */
  flux: number;
  /** The cell across it or −1, and that cell's nodes at the same two places. */
  other: number;
  facing: number[];
}

export function openSides({ mesh, sides }: Carrier): OpenSide[] {
  const { starts, unknowns } = mesh.cells;
  const across = cellsAcross(mesh);
  const after = (cell: number, k: number) => unknowns[k + 1 < starts[cell + 1] ? k + 1 : starts[cell]];
  const found: OpenSide[] = [];
  for (let cell = 0; cell < cellCount(mesh); cell++) {
    for (let k = starts[cell]; k < starts[cell + 1]; k++) {
      const other = across[k];
      const back = other < 0 ? -1 : across.indexOf(cell, starts[other]);
      if (other >= 0 && after(other, back) === unknowns[k]) continue;
      const facing = other < 0 ? [] : [after(other, back), unknowns[back]];
      found.push({ cell, nodes: [unknowns[k], after(cell, k)], flux: sides[k], other, facing });
    }
  }
  return found;
}

/** Where the flow enters from outside. */
export const inflowSides = (open: OpenSide[]): OpenSide[] => open.filter(({ flux, other }) => flux < 0 && other < 0);

/** Means of uw along sides. `weights` gives their factors by rows: own and facing w, against own and facing u. */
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
export const onTraces = ({ mesh }: Carrier, sides: OpenSide[]): ElementMatrix =>
  onSides(mesh.cells.size, sides, (flux) => [Math.abs(flux), 0, 0, 0]);

/** −∫u v·∇w for v = (ψ_y, −ψ_x), by w, u and ψ. The Jacobian cancels, so the reference cell gives it for every cell. */
const ADVECTION = [TRIANGLE, QUAD].map(({ corners: { length: n }, quadrature, shapes, gradients }) =>
  new Float64Array(n ** 3).map((_, entry) => {
    const [w, u, psi] = [Math.floor(entry / n / n), Math.floor(entry / n) % n, entry % n];
    return quadrature.reduce((total, { at, weight }) => {
      const slopes = gradients(at);
      return total - weight * shapes(at)[u] * (slopes[psi][1] * slopes[w][0] - slopes[psi][0] * slopes[w][1]);
    }, 0);
  }),
);

function withinCells({ mesh: { cells }, sides }: Carrier): ElementMatrix {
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

export const massOn = ({ mesh }: Carrier): ElementMatrix => assembleMatrix(mesh, mass);

/** M and C with one pattern: an element for each cell, and then for each of the sides `leaving`. */
export function spaceMatrices(carrier: Carrier) {
  const { size } = carrier.mesh.cells;
  const leaving = openSides(carrier).filter(({ flux }) => flux > 0);
  const upwinded = (factor: number) => onSides(size, leaving, (flux) => [factor * flux, 0, -factor * flux, 0]);
  return {
    leaving,
    mass: concatenated(massOn(carrier), upwinded(0)),
    advection: concatenated(withinCells(carrier), upwinded(1)),
  };
}

/** The left-hand side of equations 6 and 9, with nothing coming in from outside. */
export function transportForm(carrier: Carrier, timing: Timing): SlabForm {
  const storage = massOn(carrier);
  return formOf(
    timing,
    atStart(storage),
    onSteps(timing, DERIVATIVE, storage),
    atJumps(timing, [0, 0, -1, 1], storage),
    throughout(timing, spaceMatrices(carrier).advection),
  );
}
