// A cell's modes for data on single facets, in discontinuous elements (Alekseev, Vasilyeva, Kalachikova and Chung 2021).
// The snapshots are their equations 8 and 12, the eigenproblems 9 to 11 and 13, and the bubble 14.

import { assembleLoad } from "../../fem/assembly";
import { repeated } from "../../fem/components";
import { withFacetMass } from "../../fem/facets";
import { factorise, solve } from "../../linalg/cholesky";
import type { Eigenpairs } from "../../linalg/eigen";
import { concatenated } from "../../linalg/elements";
import { asColumn, type Matrix, zeros } from "../../linalg/matrix";
import { GAUSS } from "../../mesh/reference";
import { firstColumns, modesAmong } from "../../multiscale/spectral/step";
import {
  boundaryMass,
  type Facet,
  facetLoad,
  facetUnknowns,
  innerFacets,
  openFacets,
  penaltyMatrix,
} from "../../physics/dg/penalty";
import { componentsOf, naturalStiffness, type Operator, type PenaltyTerms, planFor } from "../../physics/operator";
import type { Task } from "../../runtime/runner";
import { PERFORATIONS } from "../../scene/boundary-names";
import { compile } from "../../scene/expression";

interface FacetInput {
  operator: Operator;
  /** Whether the data are linear, which gives two snapshots per facet and component in place of one. */
  linear: boolean;
  /** How many modes of each kind to compute. */
  count: number;
  /** The size of a uniform medium's first nonzero eigenvalue. */
  unit: number;
}

export interface FacetModes {
  outer: Eigenpairs;
  perforation: Eigenpairs;
  /** The first few snapshots of each kind, for the inspector. */
  samples: Matrix[];
  bubble: Matrix;
  lostPivots: number;
}

const SAMPLES = 4;

/** The load for each facet, component and shape of data. With a `penalty` the data are values, and otherwise fluxes. */
function loadsOn(operator: Operator, facets: Facet[], linear: boolean, penalty?: number): Matrix {
  const components = componentsOf(operator);
  const shapes = linear ? [GAUSS.map((t) => 1 - t), GAUSS] : [GAUSS.map(() => 1)];
  const data = shapes.flatMap((shape) =>
    Array.from({ length: components }, (_, c) =>
      shape.flatMap((value) => Array.from({ length: components }, (_, d) => (c === d ? value : 0))),
    ),
  );
  const loads = zeros(operator.fixed.length, facets.length * data.length);
  for (const [f, facet] of facets.entries()) {
    const unknowns = facetUnknowns(operator, facet);
    for (const [k, g] of data.entries())
      for (const [i, load] of facetLoad(operator, facet, g, penalty).entries())
        loads.data[unknowns[i] * loads.columns + f * data.length + k] = load;
  }
  return loads;
}

/** The factored local problem. The penalty imposes values on the whole outline, and the holes keep their own condition. */
export function facetProblem(operator: Operator) {
  const { mesh, robin } = operator;
  const { penalty, imposes } = operator.penaltyTerms as PenaltyTerms;
  const { holes, outline } = openFacets(mesh);
  const energy = concatenated(naturalStiffness(operator), penaltyMatrix(operator, penalty, innerFacets(mesh)));
  const onHoles = robin.map((sample, k) =>
    mesh.facets[3 * Math.floor(k / GAUSS.length) + 2] === PERFORATIONS ? sample : 0,
  );
  const imposed = imposes[PERFORATIONS] ? [...outline, ...holes] : outline;
  const matrix = concatenated(withFacetMass(energy, mesh, onHoles), penaltyMatrix(operator, penalty, imposed));
  const { factor } = factorise(planFor(operator, matrix), matrix);
  return { holes, outline, energy, factor, penalty, holePenalty: imposes[PERFORATIONS] ? penalty : undefined };
}

/** a(ψ, v) = λ∫κψv over the outline and the holes, among the snapshots of each of the two. */
export const facetModesTask: Task<FacetInput, FacetModes> = {
  name: "facet-modes",
  label: "Outer and perforation modes",
  run({ operator, linear, count, unit }) {
    const { holes, outline, energy, factor, penalty, holePenalty } = facetProblem(operator);
    // The holes' snapshots almost vanish on the outline, so the mass takes in the holes too.
    const mass = boundaryMass(operator, [...outline, ...holes]);
    const snapshots = [loadsOn(operator, outline, linear, penalty), loadsOn(operator, holes, linear, holePenalty)].map(
      (loads) => (loads.columns ? solve(factor, loads) : loads),
    );
    const [outer, perforation] = snapshots.map((functions) =>
      modesAmong(functions, { energy, mass, shift: unit }, count),
    );
    const areas = new Float64Array(operator.mesh.cells.size);
    assembleLoad(areas, operator.mesh, [0, 0], compile(1));
    return {
      outer,
      perforation,
      samples: snapshots.map((functions) => firstColumns(functions, SAMPLES)),
      bubble: solve(factor, asColumn(repeated(areas, componentsOf(operator)))),
      lostPivots: factor.dropped,
    };
  },
};
