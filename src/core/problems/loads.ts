import { assembleLoad } from "../fem/assembly";
import { addFacetLoad, sampleFacets } from "../fem/facets";
import { addScaled, sum } from "../linalg/matrix";
import { partOf } from "../mesh/partition";
import { boundariesOf } from "../scene/boundary";
import { compile, type Formula } from "../scene/expression";
import { Refusal } from "../scene/refusal";
import { short } from "../scene/wording";
import { finiteFormula } from "./checked";
import type { ProblemScene, Region } from "./region";

/** The right-hand side of the problem. The first three are fields of the partition. */
export interface Loads {
  /** ∫fv */
  source: Float64Array;
  /** ∫gv over Neumann and Robin boundaries. */
  flux: Float64Array;
  /** The Dirichlet data at Dirichlet nodes, and 0 elsewhere. */
  dirichlet: Float64Array;
  /** The Dirichlet data at Dirichlet coarse vertices, and 0 elsewhere. */
  atVertices: Float64Array;
  f: Formula;
}

/** Quadrature and pixel holes leave compatible data this far out of balance, at most. */
const IMBALANCE = 1e-3;

function sourceLoad({ partition }: Region, f: Formula): Float64Array {
  const load = new Float64Array(partition.fieldSize);
  for (const block of partition.blocks) assembleLoad(partOf(load, block), block.shape.mesh, block.origin, f);
  return load;
}

/** ∫v for each nodal function. */
export const areasOf = (region: Region): Float64Array => sourceLoad(region, compile(1));

export const totalLoad = ({ source, flux }: Loads): Float64Array => addScaled(source.slice(), 1, flux);

export function buildLoads({ problem, parameters }: ProblemScene, region: Region): Loads {
  const { partition, fixedBy, vertexFixedBy, mesh } = region;
  const boundaries = boundariesOf(problem.boundary);
  const data = boundaries.map(({ dirichlet, neumann, robin, path }) => {
    const field = robin ? ["robin", "value"] : [neumann === undefined ? "dirichlet" : "neumann"];
    return finiteFormula(dirichlet ?? neumann ?? robin?.value ?? 0, parameters, "the value", [...path, ...field]);
  });
  const fluxes = data.map((formula, k) => (boundaries[k].dirichlet === undefined ? formula : undefined));
  const flux = new Float64Array(partition.fieldSize);
  const dirichlet = new Float64Array(partition.fieldSize);
  for (const block of partition.blocks) {
    const { nodes, offset, origin, shape } = block;
    if (shape.mesh.facets.length)
      addFacetLoad(partOf(flux, block), shape.mesh, sampleFacets(shape.mesh, origin, fluxes));
    for (let i = 0; i < nodes.length; i++) {
      const node = nodes[i];
      if (fixedBy[node] >= 0)
        dirichlet[offset + i] = data[fixedBy[node]](mesh.points[2 * node], mesh.points[2 * node + 1]);
    }
  }
  const atVertices = Float64Array.from(vertexFixedBy, (boundary, v) => {
    try {
      return boundary < 0 ? 0 : data[boundary](...partition.coarse.vertexPoints[v]);
    } catch {
      // Real nodes have passed above, so this vertex is inside a hole, where data such as log r need not exist.
      return 0;
    }
  });
  const f = finiteFormula(problem.source, parameters, "f", ["problem", "source"]);
  const source = sourceLoad(region, f);
  if (region.floating) balance(region, source, flux);
  return { source, flux, dirichlet, atVertices, f };
}

/** Without Dirichlet or Robin data, what goes in must come out. Takes a small remainder off the source. */
function balance(region: Region, source: Float64Array, flux: Float64Array): void {
  const net = sum(source) + sum(flux);
  if (Math.abs(net) > IMBALANCE * (sum(source.map(Math.abs)) + sum(flux.map(Math.abs)))) {
    throw new Refusal(
      `no boundary fixes the value of u, so the source and the boundary fluxes must add up to zero, but they give ${short(net)}. Balance them, or give one side a Dirichlet or Robin condition.`,
      ["problem", "boundary"],
    );
  }
  const areas = areasOf(region);
  addScaled(source, -net / sum(areas), areas);
}
