// Coarse hats composed with harmonic coordinates (Chu 2010, chapter 4, after Owhadi and Zhang). No local problem is solved.

import { byNode } from "../../fem/components";
import { nodesOnBoundary } from "../../fem/nodal";
import { solveLargeSystem } from "../../linalg/cholesky";
import { apply } from "../../linalg/elements";
import { column, minus, zeros } from "../../linalg/matrix";
import { locatorOf } from "../../mesh/locator";
import { hatsAt } from "../../mesh/polygon-hats";
import { vertexUnknowns } from "../../multiscale/cellwise-basis";
import { coarseMeshOf } from "../../multiscale/effective/coarse";
import { operatorOf } from "../../multiscale/effective/sample";
import { type ConstructionStep, subscripted } from "../../multiscale/inspection";
import { copiedToCells } from "../../physics/fields";
import { sampleMaterial } from "../../physics/medium/continua";
import type { Model } from "../../physics/model";
import { naturalStiffness, type Operator, planFor } from "../../physics/operator";
import { PERFORATIONS } from "../../scene/boundary-names";
import { pointIn } from "../../scene/figures";
import type { Context } from "../../solvers/context";
import { type Basis, paddedHats } from "./basis";
import type { Recipe } from "./options";
import { pulledBackEdges, steepnessFields } from "./pulled-back";

/** Solves ∇·κ∇Fᵢ = 0, with Fᵢ = xᵢ at the operator's Dirichlet nodes (equation 4.1.2). */
async function solveCoordinates(operator: Operator, origin: number[], context: Context): Promise<Float64Array> {
  context.announce("Harmonic coordinates");
  const { points, dimension } = operator.mesh;
  const matrix = naturalStiffness(operator);
  // Coordinates are taken from the domain's corner, since a far origin would cost digits.
  const x = points.map((at, k) => at - origin[k % dimension]);
  const plan = planFor(operator, matrix, operator.fixed);
  return minus(points, (await solveLargeSystem(plan, matrix, apply(matrix, byNode(x, dimension)), context.pause)).data);
}

/** F at each fine node. It ignores the mobility, and so comes from the cache when only that changes. */
function harmonicCoordinates(model: Model, context: Context): Promise<Float64Array> {
  const { geometry, mesh, whole } = model;
  const { mobility, ...medium } = geometry.medium;
  const material = mobility === undefined ? whole : sampleMaterial({ ...geometry, medium }, model, model.state);
  // F = x on the domain's outline, whatever its conditions, and on Dirichlet holes. Other holes have no flux.
  const fixed = nodesOnBoundary(mesh, (boundary) => boundary !== PERFORATIONS).map((flag, i) => flag | whole.fixed[i]);
  const operator = { ...operatorOf(mesh, material), lines: material.lines, fixed };
  return context.cached(solveCoordinates, operator, model.grid.origin, context);
}

function coordinateStep(model: Model, coordinates: Float64Array): ConstructionStep {
  const both = byNode(coordinates, 2);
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

export async function inHarmonicCoordinates(model: Model, _: Recipe, context: Context): Promise<Basis> {
  const coordinates = await harmonicCoordinates(model, context);
  const { cells: all, vertexPoints } = model.partition.coarse;
  const coarse = coarseMeshOf(model);
  const locate = locatorOf(coarse);
  const corners = all.map(({ vertices }) => vertices.map((vertex) => vertexPoints[vertex]));
  const homes = new Int32Array(coordinates.length / 2).map((_, node) => locate(pointIn(coordinates, node))?.cell ?? 0);
  const reached = new Set<number>();
  const deepIn = new Int32Array(homes.length).fill(-1);
  // Φᵢ = ψᵢ∘F, equation 4.2.6.
  const cells = model.cells.map((cell) => {
    const hats = Array.from(cell.nodes, (node) =>
      hatsAt(corners[homes[node]], coordinates[2 * node], coordinates[2 * node + 1]),
    );
    for (const [row, node] of cell.nodes.entries()) if (Math.min(...hats[row]) > 1e-6) deepIn[node] = homes[node];
    const verticesAt = (row: number) => all[homes[cell.nodes[row]]].vertices;
    const used = new Set<number>();
    for (const [row, own] of hats.entries())
      for (let k = 0; k < own.length; k++) if (own[k]) used.add(verticesAt(row)[k]);
    for (const vertex of used) reached.add(vertex);
    const unknowns = [...new Set([...cell.vertices, ...used])];
    const trial = zeros(hats.length, unknowns.length);
    for (const [row, own] of hats.entries())
      for (let k = 0; k < own.length; k++)
        if (own[k]) trial.data[row * trial.columns + unknowns.indexOf(verticesAt(row)[k])] = own[k];
    return { unknowns, trial, plain: paddedHats(cell, unknowns.length), fixed: cell.operator.fixed };
  });
  return {
    // F closes the holes without flux, so even a vertex deep inside one has a function. One that no node maps near has none.
    unknowns: vertexUnknowns(model, (vertex) => reached.has(vertex)),
    cells,
    marks: () => [{ kind: "lines", ends: pulledBackEdges(model, coarse, coordinates, deepIn) }],
    construction: () => [coordinateStep(model, coordinates)],
    extras: (field) => steepnessFields(model, coordinates, field),
  };
}
