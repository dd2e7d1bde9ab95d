// Coarse finite elements with one tensor per cell. The load is ∫f·hat over the fluid, which supplies the
// porosity θ of Brown and Taralova's −∇·(K∇u₀) = θf.
import { assembleMatrix } from "../../fem/assembly";
import { withFacetMass } from "../../fem/facets";
import { mass } from "../../fem/forms";
import { factoriseSemidefinite, solve } from "../../linalg/cholesky";
import { multiplyTransposed } from "../../linalg/dense";
import { apply, type ElementMatrix, patternOf } from "../../linalg/elements";
import { addProduct, addScaled, addToRows, asColumn, type Matrix, zeros } from "../../linalg/matrix";
import { analyse, FREE, HELD } from "../../linalg/plan";
import { partOf } from "../../mesh/partition";
import { isZero, settled } from "../../physics/fields";
import { type Loads, totalLoad } from "../../physics/loads";
import type { Model, ModelCell } from "../../physics/model";
import { energy, naturalStiffness } from "../../physics/operator";
import type { Warning } from "../../scene/refusal";
import { counted } from "../../scene/wording";
import type { Context } from "../../solvers/context";
import { galerkinSystem, solveOnline } from "../coarse-system";
import type { Tensor } from "../inspection";
import type { Outcome } from "../method";
import { linearHats } from "../patches/extension";
import { hatLift, vertexSpace } from "../vertex-functions";
import { cellAreas, touchesHole } from "./areas";
import { mediumAt, operatorOf } from "./sample";
import { mediumOfTensors, scaledTensor } from "./tensor";

type Tensors = (Tensor | undefined)[];
type Solved = Pick<Outcome, "field" | "dofs" | "warnings">;

/** ∫αuv between the cell's hats. */
function robinElement({ operator: { mesh, kappa, robin }, shape: { hats } }: ModelCell): Matrix | undefined {
  if (isZero(robin)) return undefined;
  const nothing = assembleMatrix(mesh, mass, new Float64Array(kappa.length));
  return multiplyTransposed(hats, apply(withFacetMass(nothing, mesh, robin), hats));
}

/** The coarse cells as a mesh of their own, which has no holes. */
async function straightSystem(
  { cells, partition, vertexFixedBy, pureNeumann }: Model,
  tensors: Tensors,
  context: Context,
) {
  context.announce("Coarse matrix");
  const used = cells.filter((_, id) => tensors[id]);
  const points = Float64Array.from(partition.coarse.vertexPoints.flat());
  const pattern = patternOf(
    points.length / 2,
    used.map(({ vertices }) => vertices),
  );
  const medium = mediumOfTensors(tensors.filter((tensor) => tensor !== undefined));
  const diffusive = naturalStiffness(
    operatorOf({ dimension: 2, points, cells: pattern, facets: new Int32Array(0) }, medium),
  );
  const robins = used.map(robinElement);
  const write: ElementMatrix["write"] = (e, out, offset) => {
    diffusive.write(e, out, offset);
    for (const [k, entry] of robins[e]?.data.entries() ?? []) out[offset + k] += entry;
  };
  const roles = new Uint8Array(pattern.size).fill(HELD);
  for (const vertex of pattern.unknowns) if (vertexFixedBy[vertex] < 0) roles[vertex] = FREE;
  if (pureNeumann) roles[pattern.unknowns[0]] = HELD;
  const plan = analyse(pattern, Float64Array.from(used.flatMap(({ square }) => square)), roles);
  const matrix = { pattern, write };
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

async function solveStraight(model: Model, loads: Loads, tensors: Tensors, key: string, context: Context) {
  const { matrix, factor, dofs } = await context.remember(key, () => straightSystem(model, tensors, context));
  return context.online((): Solved => {
    const fine = totalLoad(loads);
    const load = zeros(matrix.pattern.size, 1);
    for (const cell of model.cells)
      if (cell.nodes.length)
        addToRows(load, cell.vertices, multiplyTransposed(cell.shape.hats, asColumn(partOf(fine, cell))));
    addScaled(load.data, -1, apply(matrix, asColumn(loads.atVertices)).data);
    const values = addScaled(solve(factor, load).data, 1, loads.atVertices);
    const field = new Float64Array(fine.length);
    for (const cell of model.cells) {
      const { shape, vertices, operator, offset } = cell;
      addProduct(
        partOf(field, cell),
        shape.hats,
        Float64Array.from(vertices, (vertex) => values[vertex]),
      );
      for (let i = 0; i < operator.fixed.length; i++)
        if (operator.fixed[i]) field[offset + i] = loads.dirichlet[offset + i];
    }
    return { field: settled(model, field), dofs, warnings: coarseWarnings(dofs, factor.dropped) };
  });
}

/** The cell filled with its tensor. Hats that go round holes are scaled, so that a uniform gradient has the energy that the tensor says. */
function filledCell({ partition }: Model, cell: ModelCell, tensor: Tensor, area: number): ModelCell {
  const filled = (factor: number) => ({
    ...cell.operator,
    ...mediumAt(mediumOfTensors([scaledTensor(tensor, factor)]), new Int32Array(cell.cells.length)),
  });
  if (!touchesHole(cell)) return { ...cell, operator: filled(1) };
  const [alongX, alongY] = [0, 1].map((d) => {
    const coordinate = new Float64Array(cell.nodes.length);
    const atVertices = Float64Array.from(cell.vertices, (v) => partition.coarse.vertexPoints[v][d] - cell.origin[d]);
    addProduct(coordinate, cell.shape.hats, atVertices);
    return energy(filled(1), coordinate);
  });
  const wanted = area * (tensor[0] + tensor[3]);
  // A cell that hangs on one vertex has a constant hat, and so no energy to scale.
  return { ...cell, operator: filled(alongX + alongY > 1e-9 * wanted ? wanted / (alongX + alongY) : 1) };
}

/** Jagged cells have hats on the fine mesh alone, so their elements are integrated there. */
async function solveJagged(
  model: Model,
  loads: Loads,
  tensors: Tensors,
  key: string,
  context: Context,
): Promise<Solved> {
  const system = await context.remember(key, () => {
    const areas = cellAreas(model);
    const cells = model.cells.map((cell, id) => filledCell(model, cell, tensors[id] ?? [0, 0, 0, 0], areas[id]));
    return galerkinSystem(vertexSpace({ ...model, cells }, linearHats(model)), context);
  });
  const { field, dofs, warnings } = solveOnline(system, loads, hatLift(model, loads), context);
  return { field, dofs, warnings };
}

/** `key` must name the model and the tensors. A cell without a tensor is left out. */
export const solveEffective = (
  model: Model,
  loads: Loads,
  tensors: Tensors,
  key: string,
  context: Context,
): Promise<Solved> =>
  (model.lattice.followed ? solveStraight : solveJagged)(model, loads, tensors, `effective system ${key}`, context);
