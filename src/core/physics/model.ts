// The left-hand side of a problem: its operator on the whole mesh, and on each coarse cell.

import { repeated, unknownsAt } from "../fem/components";
import { facetOfSample, sampleFacets } from "../fem/facets";
import { gather } from "../linalg/matrix";
import type { Mesh } from "../mesh/mesh";
import type { CoarseCell, Partition } from "../mesh/partition";
import { perforationsOf } from "../scene/boundary-names";
import type { Parameters } from "../scene/expression";
import { robinCoefficients } from "./boundary/dirichlet";
import { alongOutlines } from "./boundary/rims";
import type { InterfaceTerm } from "./dg/interfaces";
import { interfaceTermsOf } from "./dg/interfaces";
import { asDiffusion, DIFFUSION } from "./diffusion-forms";
import type { Operator, PenaltyTerms } from "./operator";
import { coefficientsOn } from "./operator";
import type { ProblemScene } from "./posed";
import { physicsOf, posedOf } from "./posed";
import type { Region } from "./region";

/**
 * A coarse cell with its operator. Here `nodes`, `sharers` and `offset` count unknowns, so a vector problem lists each
 * node once for every component, and local solvers need not know about components.
 */
export interface ModelCell extends CoarseCell {
  operator: Operator;
}

/** Everything that basis functions depend on. Sources and boundary values are in `Loads`. */
export interface Model extends Region {
  /** The region that it was built on, without the operators. */
  region: Region;
  /** The scene of the homogeneous problem, for methods that sample the medium anew. Its data are all zero. */
  geometry: ProblemScene;
  whole: Operator;
  /** For each fine cell, 1 plus the feature that gives its κ, or 0. */
  owners: Uint16Array;
  cells: ModelCell[];
  /** The terms between coarse cells, where the functions may jump there. */
  interfaceTerms?: InterfaceTerm[];
  /** The u on each fine cell for which a nonlinear medium was sampled. Left out, it is 0. */
  state?: Float64Array;
}

/** 1 at the unknowns that some boundary fixes. */
function dirichletFlags(fixedBy: Int8Array): Uint8Array {
  const fixed = new Uint8Array(fixedBy.length);
  for (let i = 0; i < fixed.length; i++) fixed[i] = fixedBy[i] < 0 ? 0 : 1;
  return fixed;
}

const flagsAt = (flags: Uint8Array, unknowns: Int32Array) => gather(flags, unknowns);

const penaltyTermsOf = (scene: ProblemScene, penalty: number): PenaltyTerms => ({
  penalty,
  directional: scene.coarseJumps,
  imposes: posedOf(scene).boundaries.map(({ isDirichlet, normal }) => isDirichlet && (normal ? "normal" : "all")),
});

/** The model with its medium sampled again: for other parameters, or for a u on each fine cell. */
export const resampled = (
  { geometry, region, warnings }: Pick<Model, "geometry" | "region" | "warnings">,
  parameters: Parameters,
  state?: Float64Array,
): Model => ({
  ...buildModel({ ...geometry, parameters }, region, state),
  warnings,
});

/** Samples the Robin coefficient on a mesh: the whole one, or that of a coarse cell with these fine `cells`. */
function robinSampler(scene: ProblemScene, region: Region, coefficients: Omit<Operator, "mesh" | "robin" | "fixed">) {
  const physics = physicsOf(scene.problem);
  const alphas = robinCoefficients(scene);
  return (own: Mesh, origin: number[], cells?: Int32Array) =>
    alongOutlines(sampleFacets(own, origin, alphas), scene, region, own, cells).map((sample, k) => {
      if (!sample) return 0;
      const cell = own.facets[facetOfSample(own, k)];
      return sample * physics.robinScale(coefficients, cells?.[cell] ?? cell);
    });
}

function cellsOf(scene: ProblemScene, region: Region, whole: Operator): ModelCell[] {
  const [{ components }, robinOn] = [region, robinSampler(scene, region, whole)];
  return region.partition.coarseCells.map((cell) => {
    const nodes = unknownsAt(cell.nodes, components);
    const operator = {
      ...coefficientsOn(whole, cell.cells),
      mesh: cell.shape.mesh,
      robin: robinOn(cell.shape.mesh, cell.origin, cell.cells),
      fixed: flagsAt(whole.fixed, nodes),
    };
    return { ...cell, nodes, sharers: repeated(cell.sharers, components), offset: components * cell.offset, operator };
  });
}

/** A model on continuous elements, cut into other coarse cells. Its medium is not sampled again. */
export function repartitioned(model: Model, partition: Partition): Model {
  const region = { ...model.region, partition };
  return { ...model, partition, region, cells: cellsOf(model.geometry, region, model.whole) };
}

export function buildModel(scene: ProblemScene, region: Region, state?: Float64Array): Model {
  const { mesh } = region;
  const { penalty } = scene;
  const physics = physicsOf(scene.problem);
  const { owners, warnings, ...sampled } = physics.sample(scene, region, state);
  const penaltyTerms = penalty === undefined ? undefined : penaltyTermsOf(scene, penalty);
  const coefficients = { ...sampled, forms: physics.forms.name, penaltyTerms };
  const robinOn = robinSampler(scene, region, coefficients);
  const whole: Operator = {
    ...coefficients,
    mesh,
    robin: robinOn(
      mesh,
      region.grid.origin.map(() => 0),
    ),
    fixed: dirichletFlags(region.fixedBy),
  };
  const cells = cellsOf(scene, region, whole);
  return {
    ...region,
    region,
    geometry: scene,
    whole,
    owners,
    cells,
    interfaceTerms: penalty === undefined ? undefined : interfaceTermsOf(whole, cells, penalty),
    state,
    warnings: [...warnings, ...region.warnings],
  };
}

/** The model with each operator changed, the whole one and the cells' alike. `id` numbers the coarse cell. */
export function modelWith(model: Model, change: (operator: Operator, id?: number) => Partial<Operator>): Model {
  return {
    ...model,
    whole: { ...model.whole, ...change(model.whole) },
    cells: model.cells.map((cell, id) => ({ ...cell, operator: { ...cell.operator, ...change(cell.operator, id) } })),
  };
}

/**
 * A model on continuous fine elements whose functions may jump between coarse cells. The penalty also imposes the data
 * on the domain's sides. Holes keep their Dirichlet unknowns, at which local functions vanish already.
 */
export function brokenModel(model: Model, penalty: number): Model {
  const fixedBy = model.fixedBy.map((boundary) => (boundary === perforationsOf(model.mesh) ? boundary : -1));
  const fixed = dirichletFlags(fixedBy);
  const penaltyTerms = penaltyTermsOf(model.geometry, penalty);
  penaltyTerms.imposes[perforationsOf(model.mesh)] = false;
  const broken = modelWith(model, (_, id) => ({
    penaltyTerms,
    fixed: id === undefined ? fixed : flagsAt(fixed, model.cells[id].nodes),
  }));
  return { ...broken, fixedBy, interfaceTerms: interfaceTermsOf(broken.whole, broken.cells, penalty) };
}

/** Diffusion in the same medium, for partitions of unity. Unless `constrained`, it has no Dirichlet unknowns. */
export function scalarModel(model: Model, constrained: boolean): Model {
  const { components, partition, mesh } = model;
  if (model.whole.forms === DIFFUSION.name && constrained) return model;
  const fixedBy = Int8Array.from({ length: mesh.cells.size }, (_, node) =>
    constrained ? Math.min(...model.fixedBy.subarray(components * node, components * (node + 1))) : -1,
  );
  const fixed = dirichletFlags(fixedBy);
  const cells = partition.coarseCells.map((cell, id) => {
    const { operator } = model.cells[id];
    const robin = new Float64Array(operator.robin.length);
    return { ...cell, operator: { ...asDiffusion(operator), robin, fixed: flagsAt(fixed, cell.nodes) } };
  });
  return {
    ...model,
    components: 1,
    fixedBy,
    cells,
    whole: { ...asDiffusion(model.whole), fixed },
  };
}

/** The listed coarse cells, by default all, that holes have not emptied. */
export const solidCells = ({ cells }: Pick<Model, "cells">, ids = [...cells.keys()]): number[] =>
  ids.filter((id) => cells[id].nodes.length > 0);

/** The cells around a coarse vertex that holes have not emptied. */
export const cellsAround = (model: Model, vertex: number): number[] =>
  solidCells(model, model.partition.cellsAtVertex[vertex]);
