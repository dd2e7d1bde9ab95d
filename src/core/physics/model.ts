import { repeated, unknownsAt } from "../fem/components";
import { sampleFacets } from "../fem/facets";
import { hashOf } from "../linalg/hash";
import { gather } from "../linalg/matrix";
import type { Mesh } from "../mesh/mesh";
import type { CoarseCell } from "../mesh/partition";
import { GAUSS } from "../mesh/reference";
import { PERFORATIONS } from "../scene/boundary-names";
import type { Parameters } from "../scene/expression";
import type { Point } from "../scene/figures";
import { robinCoefficients } from "./boundary/dirichlet";
import { alongOutlines } from "./boundary/rims";
import { type InterfaceTerm, interfaceTermsOf } from "./dg/interfaces";
import type { PenaltyTerms } from "./dg/penalty";
import { sampleContinua } from "./medium/continua";
import { continuaOf, type Material, type Operator } from "./operator";
import { type ProblemScene, posedOf } from "./posed";
import type { Region } from "./region";
import { checkLocking, checkResolution, penalise, sampleVelocity } from "./terms";

/**
 * One coarse cell's share of the problem. Its `nodes`, `sharers` and `offset` count unknowns, so that a vector
 * problem has each node twice and the solvers need not know. The partition's blocks have each once.
 */
export interface ModelCell extends CoarseCell {
  operator: Operator;
  /** Names the operator's symmetric part by content: equal cells have equal keys, wherever they are. */
  key: string;
  /** Names the velocity, which `key` leaves out. */
  flowKey?: string;
}

/** The left-hand side of the problem: everything that basis functions depend on. */
export interface Model extends Region {
  key: string;
  /** What it was built from, for methods that sample the medium anew. */
  geometry: ProblemScene;
  whole: Operator;
  /** For each fine cell, 1 plus the feature that gives its κ, or 0. */
  owners: Uint16Array;
  cells: ModelCell[];
  /** Where a penalty joins the coarse cells. */
  interfaceTerms?: InterfaceTerm[];
  /** The u on each fine cell for which a nonlinear medium was sampled. Left out, it is 0. */
  state?: Float64Array;
}

const listsOf = ({ kappa, tensor = [], capacity, lines }: Material) => [
  kappa,
  ...tensor,
  ...(capacity ? ["capacity", capacity] : []),
  ...(lines ? ["lines", ...lines.conductance, ...lines.capacity] : []),
];

export function operatorKey(shapeKey: string, operator: Operator): string {
  const { robin, fixed, reaction, lame, penaltyTerms, second, wavenumber, rate } = operator;
  const constants = [lame, penaltyTerms, wavenumber, rate];
  const further = [
    ...(reaction ? ["reaction", reaction] : []),
    ...(second ? ["second", second.exchange, ...listsOf(second)] : []),
    ...(constants.some((constant) => constant !== undefined) ? [JSON.stringify(constants)] : []),
  ];
  return hashOf(shapeKey, robin, fixed, ...listsOf(operator), ...further);
}

const cellWith = (block: CoarseCell, operator: Operator): ModelCell => ({
  ...block,
  operator,
  key: operatorKey(block.shape.key, operator),
  flowKey: operator.velocity && hashOf(...operator.velocity),
});

/** The coefficients of some fine cells. */
export function coefficientsOn(operator: Operator, cells: Int32Array) {
  const { reaction, velocity, lame, penaltyTerms, second, wavenumber, rate } = operator;
  const own = (values: Float64Array) => gather(values, cells, new Float64Array(cells.length));
  const part = ({ kappa, tensor, capacity, lines }: Material): Material => ({
    kappa: own(kappa),
    tensor: tensor?.map(own),
    capacity: capacity && own(capacity),
    lines: lines && { conductance: lines.conductance.map(own), capacity: lines.capacity.map(own) },
  });
  return {
    ...part(operator),
    second: second && { ...part(second), exchange: own(second.exchange) },
    reaction: reaction && own(reaction),
    velocity: velocity?.map(own),
    lame,
    penaltyTerms,
    wavenumber,
    rate,
  };
}

const weakly = (scene: ProblemScene, penalty: number): PenaltyTerms => ({
  penalty,
  directional: scene.coarseJumps,
  holds: posedOf(scene).boundaries.map(({ isDirichlet, normal }) => isDirichlet && (normal ? "normal" : "all")),
});

/** Names all that a model is built from. */
export function modelKey(scene: ProblemScene, regionKey: string): string {
  const { velocity, lame, pair, wavenumber, fractured } = posedOf(scene);
  return hashOf(
    regionKey,
    JSON.stringify([scene.parameters, scene.medium, velocity, lame, pair, wavenumber, fractured, scene.penalty]),
  );
}

/** The model with its medium sampled again: for other parameters, or for a u on each fine cell. */
export function resampled(model: Model, parameters: Parameters, state?: Float64Array): Model {
  const scene = { ...model.geometry, parameters };
  const key = modelKey(scene, model.regionKey);
  return { ...buildModel(scene, model, state ? hashOf(key, state) : key, state), warnings: model.warnings };
}

export function buildModel(scene: ProblemScene, region: Region, key: string, state?: Float64Array): Model {
  const { mesh, components, fixedBy } = region;
  const { penalty } = scene;
  const { lame, wavenumber } = posedOf(scene);
  const { owners, warnings, ...media } = sampleContinua(scene, region, state);
  const { kappa, tensor } = media;
  if (wavenumber !== undefined) checkResolution(mesh, kappa, wavenumber, warnings);
  checkLocking(scene, warnings);
  const reaction = penalise(region, { kappa, tensor });
  const alphas = robinCoefficients(scene);
  const robinOn = (own: Mesh, origin: Point, local: Float64Array, cells?: Int32Array) => {
    const samples = alongOutlines(sampleFacets(own, origin, alphas), scene, region, own, cells);
    // A boundary absorbs a wave best with the wave's own impedance.
    return wavenumber === undefined
      ? samples
      : samples.map((sample, k) => sample * Math.sqrt(local[own.facets[3 * Math.floor(k / GAUSS.length)]]));
  };
  const fixed = new Uint8Array(fixedBy.length);
  for (let i = 0; i < fixed.length; i++) fixed[i] = fixedBy[i] < 0 ? 0 : 1;
  const whole: Operator = {
    mesh,
    ...media,
    lame,
    wavenumber,
    reaction,
    velocity: sampleVelocity(scene, region, { kappa }, warnings),
    robin: robinOn(mesh, [0, 0], kappa),
    fixed,
    penaltyTerms: penalty === undefined ? undefined : weakly(scene, penalty),
  };
  const cells = region.partition.coarseCells.map((block) => {
    const nodes = unknownsAt(block.nodes, components);
    const coefficients = coefficientsOn(whole, block.cells);
    return cellWith(
      { ...block, nodes, sharers: repeated(block.sharers, components), offset: components * block.offset },
      {
        mesh: block.shape.mesh,
        ...coefficients,
        robin: robinOn(block.shape.mesh, block.origin, coefficients.kappa, block.cells),
        fixed: gather(fixed, nodes, new Uint8Array(nodes.length)),
      },
    );
  });
  const interfaceTerms = penalty === undefined ? undefined : interfaceTermsOf({ mesh, cells, whole }, penalty);
  return {
    ...region,
    key,
    geometry: scene,
    whole,
    owners,
    cells,
    interfaceTerms,
    state,
    warnings: [...warnings, ...region.warnings],
  };
}

/** The model with each operator changed, the whole one and the cells' alike. */
export function modelWith(
  model: Model,
  name: string,
  change: (operator: Operator, id?: number) => Partial<Operator>,
): Model {
  return {
    ...model,
    key: `${model.key} ${name}`,
    whole: { ...model.whole, ...change(model.whole) },
    cells: model.cells.map((cell, id) => cellWith(cell, { ...cell.operator, ...change(cell.operator, id) })),
  };
}

/**
 * A continuous model whose functions may jump between coarse cells. The penalty holds the domain's sides too.
 * Holes keep their Dirichlet nodes, at which local functions vanish already.
 */
export function brokenModel(model: Model, penalty: number): Model {
  const fixedBy = model.fixedBy.map((boundary) => (boundary === PERFORATIONS ? boundary : -1));
  const fixed = Uint8Array.from(fixedBy, (boundary) => Number(boundary >= 0));
  const penaltyTerms = weakly(model.geometry, penalty);
  penaltyTerms.holds[PERFORATIONS] = false;
  const broken = modelWith(model, `broken ${penalty}`, (operator, id) => ({
    penaltyTerms,
    fixed: id === undefined ? fixed : gather(fixed, model.cells[id].nodes, operator.fixed.slice()),
  }));
  return { ...broken, fixedBy, interfaceTerms: interfaceTermsOf(broken, penalty) };
}

/** Diffusion in the same medium, for partitions of unity. Unless `held`, its functions are free on every boundary. */
export function scalarModel(model: Model, held: boolean): Model {
  const { components, partition, mesh } = model;
  if (components === 1 && held) return model;
  const fixedBy = Int8Array.from({ length: mesh.cells.size }, (_, node) =>
    held ? Math.min(...model.fixedBy.subarray(components * node, components * (node + 1))) : -1,
  );
  const fixed = Uint8Array.from(fixedBy, (boundary) => Number(boundary >= 0));
  const cells = partition.coarseCells.map((block, id) => {
    const { operator } = model.cells[id];
    return cellWith(block, {
      ...continuaOf(operator)[0],
      robin: new Float64Array(operator.robin.length),
      fixed: gather(fixed, block.nodes, new Uint8Array(block.nodes.length)),
    });
  });
  return {
    ...model,
    key: `${model.key} scalar ${held}`,
    components: 1,
    fixedBy,
    cells,
    whole: { ...continuaOf(model.whole)[0], fixed },
  };
}
