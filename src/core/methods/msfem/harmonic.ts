// Coarse hats composed with harmonic coordinates (Chu 2010, chapter 4, after Owhadi and Zhang). No local problem is solved.
import { solveLargeSystem } from "../../linalg/cholesky";
import { apply, patternOf } from "../../linalg/elements";
import { hashOf } from "../../linalg/hash";
import { addScaled, column, zeros } from "../../linalg/matrix";
import { locatorOf } from "../../mesh/locator";
import { type Cells, facetNodes } from "../../mesh/mesh";
import { hatsAt } from "../../mesh/polygon-hats";
import { type Stage, subscripted } from "../../multiscale/inspection";
import { copiedToCells } from "../../physics/fields";
import { sampleContinua } from "../../physics/medium/continua";
import type { Model } from "../../physics/model";
import { naturalStiffness, type Operator, planFor } from "../../physics/operator";
import { PERFORATIONS } from "../../scene/boundary-names";
import type { Context } from "../../solvers/context";
import { type EdgeTreatment, liftOfTrial, paddedHats } from "./basis";
import { givenAtVertices, vertexUnknowns } from "./conforming";
import { pulledBackEdges, steepnessFields } from "./pulled-back";

/** F = x on the domain's outline, whatever its conditions, and on holes that fix u. Other holes keep their natural condition. */
function heldNodes({ mesh, whole }: Model): Uint8Array {
  const held = whole.fixed.slice();
  for (let f = 0; f < mesh.facets.length; f += 3)
    if (mesh.facets[f + 2] !== PERFORATIONS) for (const node of facetNodes(mesh, f)) held[node] = 1;
  return held;
}

/** F₁ and F₂ at each fine node (equation 4.1.2). They are named by what they read, so a new mobility finds them in the cache. */
function harmonicCoordinates(model: Model, context: Context): Promise<Float64Array> {
  const { geometry, mesh, whole } = model;
  const { mobility, ...medium } = geometry.medium;
  const { kappa, tensor, lines } =
    mobility === undefined ? whole : sampleContinua({ ...geometry, medium }, model, model.state);
  const key = hashOf(model.regionKey, kappa, ...(tensor ?? []), ...(lines?.conductance ?? []));
  return context.remember(`harmonic coordinates ${key}`, async () => {
    context.announce("Harmonic coordinates");
    const operator: Operator = { mesh, kappa, tensor, lines, robin: whole.robin, fixed: heldNodes(model) };
    const matrix = naturalStiffness(operator);
    // From the domain's corner, or a far origin would cost digits.
    const x = { rows: mesh.cells.size, columns: 2, data: mesh.points.map((at, k) => at - model.grid.origin[k % 2]) };
    const plan = planFor(operator, matrix, operator.fixed);
    return addScaled(
      mesh.points.slice(),
      -1,
      (await solveLargeSystem(plan, matrix, apply(matrix, x), context.pause)).data,
    );
  });
}

function coarseCells({ partition: { coarse } }: Model): Cells {
  const lists = coarse.cells.map(({ vertices }) => vertices);
  return {
    dimension: 2,
    points: Float64Array.from(coarse.vertexPoints.flat()),
    cells: patternOf(coarse.vertexPoints.length, lists),
  };
}

function coordinateStage(model: Model, coordinates: Float64Array): Stage {
  const both = { rows: coordinates.length / 2, columns: 2, data: coordinates };
  const medium = model.geometry.medium.mobility === undefined ? String.raw`\kappa` : String.raw`\tfrac\kappa\lambda`;
  return {
    id: "coordinates",
    title: "Harmonic coordinate",
    equation: String.raw`\begin{gathered}\nabla\cdot(${medium}\nabla F_i)=0\ \text{ in }\Omega\\F_i=x_i\ \text{ on }\partial\Omega\end{gathered}`,
    note: "Two fine solves on the whole domain, which serve every source and mobility. F shrinks what conducts well, and swells what does not.",
    functions: [0, 1].map((d) => ({
      label: subscripted("F")(d),
      field: { cells: [...model.cells.keys()], values: copiedToCells(model, column(both, d)) },
    })),
  };
}

export const inHarmonicCoordinates: EdgeTreatment = {
  async build(model, _, context) {
    const coordinates = await harmonicCoordinates(model, context);
    const { cells: all, vertexPoints } = model.partition.coarse;
    const coarse = coarseCells(model);
    const locate = locatorOf(coarse);
    const corners = all.map(({ vertices }) => vertices.map((vertex) => vertexPoints[vertex]));
    const homes = new Int32Array(coordinates.length / 2).map(
      (_, node) => locate(coordinates[2 * node], coordinates[2 * node + 1])?.cell ?? 0,
    );
    const reached = new Set<number>();
    const deepIn = new Int32Array(homes.length).fill(-1);
    // Φᵢ = ψᵢ∘F, equation 4.2.6.
    const cells = model.cells.map((cell) => {
      const hats = Array.from(cell.nodes, (node) =>
        hatsAt(corners[homes[node]], coordinates[2 * node], coordinates[2 * node + 1]),
      );
      for (const [row, node] of cell.nodes.entries()) if (Math.min(...hats[row]) > 1e-6) deepIn[node] = homes[node];
      const columns = new Map(cell.vertices.map((vertex, k) => [vertex, k]));
      const eachHat = (visit: (row: number, vertex: number, hat: number) => void) => {
        for (const [row, own] of hats.entries())
          for (let k = 0; k < own.length; k++) if (own[k]) visit(row, all[homes[cell.nodes[row]]].vertices[k], own[k]);
      };
      eachHat((_, vertex) => {
        reached.add(vertex);
        if (!columns.has(vertex)) columns.set(vertex, columns.size);
      });
      const trial = zeros(hats.length, columns.size);
      eachHat((row, vertex, hat) => {
        trial.data[row * columns.size + (columns.get(vertex) as number)] = hat;
      });
      return { unknowns: [...columns.keys()], trial, plain: paddedHats(cell, columns.size), fixed: cell.operator.fixed };
    });
    return {
      // F closes the holes without flux, so even a vertex deep inside one has a function. One that no node maps near has none.
      unknowns: vertexUnknowns(model, (vertex) => reached.has(vertex)),
      cells,
      guides: () => pulledBackEdges(model, coarse, coordinates, deepIn),
      stages: () => [coordinateStage(model, coordinates)],
      extras: (field) => steepnessFields(model, coordinates, field),
    };
  },

  lift: async (model, basis, loads) => ({ field: withDirichletData(model, basis, loads.atVertices, loads) }),
};
