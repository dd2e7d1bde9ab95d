// Coarse finite elements with one tensor per cell. The load is ∫f·hat over the fluid, which supplies the
// porosity θ of Brown and Taralova's −∇·(K∇u₀) = θf.

import { assembleMatrix } from "../../fem/assembly";
import { withFacetMass } from "../../fem/facets";
import { mass } from "../../fem/forms";
import { nodeAreas } from "../../fem/nodal";
import { factoriseSemidefinite, solve } from "../../linalg/cholesky";
import { multiplyTransposed } from "../../linalg/dense";
import { apply, type ElementWriter, patternOf } from "../../linalg/elements";
import { addScaled, addToRows, asColumn, type Matrix, product, sum, zeros } from "../../linalg/matrix";
import { FIXED, FREE } from "../../linalg/plan";
import { projected } from "../../linalg/ritz";
import { finderOf } from "../../mesh/finder";
import { isRegular } from "../../mesh/grid";
import { labelsOf } from "../../mesh/labels";
import { hasInnerBoundary, type Mesh } from "../../mesh/mesh";
import { partOf } from "../../mesh/partition";
import { isZero, settled } from "../../physics/fields";
import { type Loads, totalLoad } from "../../physics/loads";
import type { Model, ModelCell } from "../../physics/model";
import { energy, naturalStiffness } from "../../physics/operator";
import type { Point } from "../../scene/figures";
import type { Warning } from "../../scene/refusal";
import { counted } from "../../scene/wording";
import type { Context } from "../../solvers/context";
import { lazyCoarseMatrix } from "../coarse-matrix";
import { type CoarseSystem, galerkinSystem, solveOnline } from "../coarse-system";
import type { Tensor } from "../inspection";
import type { Outcome } from "../method";
import { hatLift, linearHats, vertexSpace } from "../vertex-functions";
import { mediumAt, operatorOf } from "./sample";
import { diagonalSum, isotropic, mediumOfTensors, scaledTensor } from "./tensor";

/** Where the fine mesh has no cells in the holes, a jagged cell is measured by this many points along each side. */
const PROBES = 32;

/** Each coarse cell's area, its holes included. */
export function cellAreas({ cells, partition, lattice, grid, backgroundMesh, geometry }: Model): number[] {
  if (lattice.followed) return partition.coarse.cells.map(({ outline }) => outline?.area ?? 0);
  const probes = grid.coarse.map((count, d) => Math.min(count * PROBES, 4 * grid.fine[d])) as Point;
  const finder = finderOf(
    isRegular(geometry.mesh) ? backgroundMesh : { grid: { ...grid, fine: probes }, warnings: [] },
  );
  const all = new Int32Array(finder.count).map((_, k) => k);
  const measured = cells.map(() => 0);
  for (const id of labelsOf(lattice, geometry.mesh, finder, all))
    measured[id] += (grid.size[0] * grid.size[1]) / all.length;
  return cells.map((cell, id) => {
    const fluid = sum(nodeAreas(cell.shape.mesh));
    return fluid && !hasInnerBoundary(cell.shape.mesh) ? fluid : Math.max(fluid, measured[id]);
  });
}

type Tensors = (Tensor | undefined)[];
type Solved = Pick<Outcome, "field" | "dofs" | "warnings" | "effective">;

/** ∫αuv between the cell's hats. */
function robinElement({ operator: { mesh, kappa, robin }, shape: { hats } }: ModelCell): Matrix | undefined {
  if (isZero(robin)) return undefined;
  const nothing = assembleMatrix(mesh, mass, new Float64Array(kappa.length));
  return projected(withFacetMass(nothing, mesh, robin), hats);
}

/** The coarse cells, or some of them, as a mesh of their own. It has no holes. */
export function coarseMeshOf({ mesh, partition, cells: all }: Model, cells = all): Mesh {
  const { vertexPoints } = partition.coarse;
  const [points, corners] = [Float64Array.from(vertexPoints.flat()), cells.map(({ vertices }) => vertices)];
  return {
    dimension: mesh.dimension,
    points,
    cells: patternOf(vertexPoints.length, corners),
    facets: new Int32Array(),
  };
}

/** The factored coarse matrix, where the coarse cells have straight sides. */
async function straightSystem(model: Model, tensors: Tensors, context: Context) {
  context.announce("Coarse matrix");
  const { cells, vertexFixedBy, pureNeumann } = model;
  const used = cells.filter((_, id) => tensors[id]);
  const mesh = coarseMeshOf(model, used);
  const pattern = mesh.cells;
  const known = tensors.filter((tensor) => tensor !== undefined);
  const diffusive = naturalStiffness(operatorOf(mesh, mediumOfTensors(mesh.dimension, known)));
  const robins = used.map(robinElement);
  const write: ElementWriter = (e, out, offset) => {
    diffusive.write(e, out, offset);
    for (const [k, entry] of robins[e]?.data.entries() ?? []) out[offset + k] += entry;
  };
  const roles = new Uint8Array(pattern.size).fill(FIXED);
  for (const vertex of pattern.unknowns) if (vertexFixedBy[vertex] < 0) roles[vertex] = FREE;
  if (pureNeumann) roles[pattern.unknowns[0]] = FIXED;
  const stencils = used.map(({ vertices, square }) => ({ unknowns: vertices, place: square }));
  const { plan, matrix } = lazyCoarseMatrix(pattern.size, stencils, write, roles);
  const factor = await factoriseSemidefinite(plan, matrix, context.pause);
  return { matrix, factor, dofs: roles.filter((role) => role === FREE).length - factor.dropped };
}

function coarseWarnings(dofs: number, dropped: number): Warning[] {
  if (dropped > 0) {
    const message = `The effective medium leaves ${counted(dropped, "coarse node")} with no way to any boundary value, so the solution around there is not to be trusted.`;
    return [{ code: "dependent-basis", message }];
  }
  const message = "No coarse node is free, so the field shows the boundary data alone. The tensors are not affected.";
  return dofs ? [] : [{ code: "empty-basis", message }];
}

async function solveStraight(model: Model, loads: Loads, tensors: Tensors, context: Context) {
  const { matrix, factor, dofs } = await context.cached(straightSystem, model, tensors, context);
  return context.online((): Solved => {
    const fine = totalLoad(loads);
    const load = zeros(matrix.pattern.size, 1);
    for (const cell of model.cells)
      if (cell.nodes.length)
        addToRows(load, cell.vertices, multiplyTransposed(cell.shape.hats, asColumn(partOf(fine, cell))));
    addScaled(load.data, -1, apply(matrix, asColumn(loads.atVertices)).data);
    const values = addScaled(solve(factor, load).data, 1, loads.atVertices);
    const field = hatLift(model, { ...loads, atVertices: values });
    return { field: settled(model, field), dofs, warnings: coarseWarnings(dofs, factor.dropped) };
  });
}

/** The cell filled with its tensor. Hats that go round holes are scaled, so that a uniform gradient has the energy that the tensor says. */
function filledCell({ partition, mesh }: Model, cell: ModelCell, tensor: Tensor, area: number): ModelCell {
  const filled = (factor: number) => ({
    ...cell.operator,
    ...mediumAt(mediumOfTensors(mesh.dimension, [scaledTensor(tensor, factor)]), new Int32Array(cell.cells.length)),
  });
  if (!hasInnerBoundary(cell.shape.mesh)) return { ...cell, operator: filled(1) };
  const energies = cell.origin.map((from, d) => {
    const atVertices = Float64Array.from(cell.vertices, (v) => partition.coarse.vertexPoints[v][d] - from);
    return energy(filled(1), product(cell.shape.hats, atVertices));
  });
  const [found, wanted] = [sum(energies), area * diagonalSum(tensor)];
  // A cell that hangs on one vertex has a constant hat, and so no energy to scale.
  return { ...cell, operator: filled(found > 1e-9 * wanted ? wanted / found : 1) };
}

function filledModel(model: Model, tensors: Tensors): Model {
  const [areas, zero] = [cellAreas(model), isotropic(model.mesh.dimension, 0)];
  return { ...model, cells: model.cells.map((cell, id) => filledCell(model, cell, tensors[id] ?? zero, areas[id])) };
}

/** Jagged cells have hats on the fine mesh alone, so their elements are integrated there. */
const jaggedSystem = (model: Model, tensors: Tensors, context: Context): Promise<CoarseSystem> =>
  galerkinSystem(vertexSpace(filledModel(model, tensors), linearHats(model)), context);

/** Solves the coarse problem with a tensor for each coarse cell. A cell without one is left out. */
export async function solveEffective(model: Model, loads: Loads, tensors: Tensors, context: Context): Promise<Solved> {
  const { field, dofs, warnings } = model.lattice.followed
    ? await solveStraight(model, loads, tensors, context)
    : solveOnline(await context.cached(jaggedSystem, model, tensors, context), loads, hatLift(model, loads), context);
  return { field, dofs, warnings, effective: () => ({ model: filledModel(model, tensors), field }) };
}
