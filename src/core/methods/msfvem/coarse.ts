// The coarse pressure (Chu 2010, equation 3.1.2): no net flux leaves any control volume.

import { applyStored, patternOf, stored, written } from "../../linalg/elements";
import { factoriseLu, solveLu } from "../../linalg/lu";
import { addProduct, addScaled, asColumn, column } from "../../linalg/matrix";
import { analyse, FIXED, FREE } from "../../linalg/plan";
import { partOf } from "../../mesh/partition";
import type { Model, ModelCell } from "../../physics/model";
import { halfFluxes, linksOf } from "../../solvers/transport/links";
import { sideEnds } from "../../solvers/transport/sides";
import type { VolumeBasis } from "./basis";
import type { Dual } from "./dual";

/**
 * The flux of each of a cell's functions, for λ = 1, through each piece of a control volume's outline. The cell's
 * matrix is their sum, each times its fine cell's λ.
 */
function crossingsOf({ operator, nodes, cells }: ModelCell, { vertices, values }: VolumeBasis, owners: Int32Array) {
  const { starts, unknowns } = operator.mesh.cells;
  const [links, ends] = [linksOf(operator), sideEnds(operator.mesh)];
  const halves = vertices.map((_, j) => halfFluxes(links, column(values, j), unknowns));
  // Beside a hole, the volume of another cell's vertex may reach in.
  const rows = [...vertices];
  const rowOf = (vertex: number) => (rows.includes(vertex) ? rows.indexOf(vertex) : rows.push(vertex) - 1);
  const pieces: { cell: number; from: number; to: number; fluxes: number[] }[] = [];
  for (const [c, cell] of cells.entries()) {
    for (let k = starts[c]; k < starts[c + 1]; k++) {
      const [a, b] = [owners[nodes[unknowns[k]]], owners[nodes[ends[k]]]];
      if (a !== b) pieces.push({ cell, from: rowOf(a), to: rowOf(b), fluxes: halves.map((half) => half[k]) });
    }
  }
  return { rows, pieces };
}

/** The solver for the pressure, which may jump across coarse edges. `given` has the Dirichlet values of the vertices. */
export function coarsePressures(model: Model, dual: Dual, basis: VolumeBasis[], given: Float64Array) {
  const { cells, partition } = model;
  const used = [...cells.keys()].filter((id) => basis[id].vertices.length);
  const elements = used.map((id) => crossingsOf(cells[id], basis[id], dual.owners));
  const rows = elements.map((element) => element.rows);
  const pattern = patternOf(given.length, rows);
  const roles = dual.openings.map((role, vertex) => (role || dual.anchors[vertex] < 0 ? FIXED : FREE));
  const plan = analyse(pattern, Float64Array.from(used.flatMap((id) => cells[id].square)), roles);
  const solve = (mobility?: Float64Array): Float64Array => {
    const matrix = stored({
      pattern,
      write(e, out, offset) {
        const n = rows[e].length;
        out.fill(0, offset, offset + n * n);
        for (const { cell, from, to, fluxes } of elements[e].pieces) {
          for (let j = 0; j < fluxes.length; j++) {
            const flux = (mobility ? mobility[cell] : 1) * fluxes[j];
            out[offset + from * n + j] += flux;
            out[offset + to * n + j] -= flux;
          }
        }
      },
    });
    const [{ factor }, values] = [factoriseLu(plan, written(matrix)), given.slice()];
    // The matrix need not be definite, so a second pass wins back what small pivots lose.
    for (let pass = 0; pass < 2; pass++)
      addScaled(values, -1, solveLu(factor, applyStored(matrix, asColumn(values))).data);
    const field = new Float64Array(partition.fieldSize);
    for (const id of used) {
      const own = Float64Array.from(basis[id].vertices, (vertex) => values[vertex]);
      addProduct(partOf(field, cells[id]), basis[id].values, own);
    }
    return field;
  };
  return { solve, dofs: roles.filter((role) => role === FREE).length };
}
