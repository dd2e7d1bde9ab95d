import { assembleMatrix, integrateSquare } from "../fem/assembly";
import { withFacetMass } from "../fem/facets";
import { laplace } from "../fem/forms";
import type { ElementMatrix } from "../linalg/elements";
import type { Mesh } from "../mesh/mesh";

/** The operator on the whole mesh or on one coarse cell, as plain data. */
export interface Operator {
  mesh: Mesh;
  kappa: Float64Array;
  /** Facet samples of the Robin coefficient α. */
  robin: Float64Array;
  /** 1 at Dirichlet nodes. */
  fixed: Uint8Array;
}

/** ∫κ∇u·∇v, with natural conditions everywhere. */
export const naturalStiffness = ({ mesh, kappa }: Operator): ElementMatrix => assembleMatrix(mesh, laplace, kappa);

/** a(u, v) = ∫κ∇u·∇v + ∫αuv over Robin boundaries. */
export const stiffness = (operator: Operator): ElementMatrix =>
  withFacetMass(naturalStiffness(operator), operator.mesh, operator.robin);

/** ∫κ|∇u|² */
export const energy = ({ mesh, kappa }: Operator, u: Float64Array): number => integrateSquare(mesh, laplace, u, kappa);
