import { sampleFacets } from "../fem/facets";
import { hashOf } from "../linalg/hash";
import { gather } from "../linalg/matrix";
import type { Block } from "../mesh/partition";
import type { Geometry } from "../scene/geometry";
import type { Operator } from "./diffusion";
import { sampleMedium } from "./medium";
import { type ProblemScene, type Region, robinCoefficients } from "./region";
import { penalise, sampleVelocity } from "./terms";

/** One coarse cell's share of the problem. */
export interface Cell extends Block {
  operator: Operator;
  /** Names the operator's symmetric part by content: equal cells have equal keys, wherever they are. */
  key: string;
  /** Names the velocity, which `key` leaves out. */
  flowKey?: string;
}

/** The left-hand side of the problem: everything that basis functions depend on. */
export interface Model extends Region {
  key: string;
  /** What it was built from, for methods that sample the medium on meshes of their own. */
  geometry: Geometry;
  whole: Operator;
  /** For each fine cell, 1 plus the feature that gives its κ, or 0. */
  owners: Uint16Array;
  cells: Cell[];
}

export function buildModel(scene: ProblemScene, region: Region, key: string): Model {
  const { kappa, tensor, owners, warnings } = sampleMedium(scene, region);
  const reaction = penalise(region, { kappa, tensor });
  const velocity = sampleVelocity(scene, region, { kappa }, warnings);
  const alphas = robinCoefficients(scene);
  const fixed = new Uint8Array(region.fixedBy.length);
  for (let i = 0; i < fixed.length; i++) fixed[i] = region.fixedBy[i] < 0 ? 0 : 1;
  const cells = region.partition.blocks.map((block): Cell => {
    const { mesh } = block.shape;
    const own = (values: Float64Array) => gather(values, block.cells, new Float64Array(block.cells.length));
    const operator = {
      mesh,
      kappa: own(kappa),
      tensor: tensor?.map(own),
      reaction: reaction && own(reaction),
      velocity: velocity?.map(own),
      robin: sampleFacets(mesh, block.origin, alphas),
      fixed: gather(fixed, block.nodes, new Uint8Array(block.nodes.length)),
    };
    return {
      ...block,
      operator,
      key: hashOf(
        block.shape.key,
        operator.kappa,
        operator.robin,
        operator.fixed,
        ...(operator.tensor ?? []),
        ...(operator.reaction ? ["reaction", operator.reaction] : []),
      ),
      flowKey: operator.velocity && hashOf(...operator.velocity),
    };
  });
  const whole = {
    mesh: region.mesh,
    kappa,
    tensor,
    reaction,
    velocity,
    robin: sampleFacets(region.mesh, [0, 0], alphas),
    fixed,
  };
  return { ...region, key, geometry: scene, whole, owners, cells, warnings: [...warnings, ...region.warnings] };
}
