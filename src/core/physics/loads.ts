// The right-hand side of a problem: sources and boundary data, integrated on each coarse cell.

import { assembleLoad } from "../fem/assembly";
import { interleaved, repeated } from "../fem/components";
import { addFacetLoad, sampleFacets } from "../fem/facets";
import { addScaled, sum } from "../linalg/matrix";
import { type Mesh, pointOf, sideOf } from "../mesh/mesh";
import { partOf } from "../mesh/partition";
import { GAUSS } from "../mesh/reference";
import { perforationsOf } from "../scene/boundary-names";
import { compile, type Formula, type Parameters } from "../scene/expression";
import { Refusal } from "../scene/refusal";
import { short } from "../scene/wording";
import { forDirichletUnknowns, robinCoefficients } from "./boundary/dirichlet";
import { type Level, less, levelAt, NO_LEVEL } from "./boundary/level";
import { alongOutlines, rimShares } from "./boundary/rims";
import { finiteFormula, valueAtPoint } from "./checked";
import { dirichletFacets, type Facet, facetLoad, facetUnknowns } from "./dg/penalty";
import type { Model, ModelCell } from "./model";
import { componentsOf } from "./operator";
import { type Given, type Posed, type ProblemScene, physicsOf, posedOf } from "./posed";
import { fieldSizeOf, type Region } from "./region";

/** The right-hand side of the problem for u less its `level`. The first three are stored as fields are, coarse cell by coarse cell. */
export interface Loads {
  /** ∫fv */
  source: Float64Array;
  /** ∫gv over Neumann and Robin boundaries. */
  flux: Float64Array;
  /** The Dirichlet data at Dirichlet nodes, and 0 elsewhere. */
  dirichlet: Float64Array;
  /** The Dirichlet data at Dirichlet coarse vertices, and 0 elsewhere. */
  atVertices: Float64Array;
  /** The source's first component. */
  f: Formula;
  given: BoundaryData;
  level: Level;
  /** The scene that gave these loads, for data that change in time. */
  scene: ProblemScene;
}

/** One component of a boundary's data at a point with this outward normal. */
type BoundaryData = (boundary: number, component: number, point: number[], normal: number[]) => number;

/** How far compatible data may be out of balance: through quadrature, or where a staircase stands for a drawn outline. */
const IMBALANCE = { quadrature: 1e-3, staircase: 0.03 };

/** Data that are plainly zero need no integral. In a rock, that saves one on millions of facets. */
const isNothing = ({ value }: Given): boolean => Number(value) === 0;

/** ∫fv. If f is `uniform`, cells of one shape have the same part of it. */
function sourceLoad({ partition }: Region, f: Formula, uniform: boolean): Float64Array {
  const load = new Float64Array(partition.fieldSize);
  const known = new Map<Mesh, Float64Array>();
  for (const cell of partition.coarseCells) {
    const [own, like] = [partOf(load, cell), known.get(cell.shape.mesh)];
    if (like) own.set(like);
    else assembleLoad(own, cell.shape.mesh, cell.origin, f);
    if (uniform) known.set(cell.shape.mesh, own);
  }
  return load;
}

/** ∫v for each unknown's function. */
export const areasOf = (region: Region): Float64Array =>
  repeated(sourceLoad(region, compile(1), true), region.components);

export const totalLoad = ({ source, flux }: Loads): Float64Array => addScaled(source.slice(), 1, flux);

function boundaryData(scene: ProblemScene, { boundaries }: Posed, level: Level): BoundaryData {
  const formulas = boundaries.map(({ values }) =>
    values.map(({ value, path }) => finiteFormula(value, scene.parameters, "the value", path)),
  );
  const given: BoundaryData = (k, c, point, normal) =>
    boundaries[k].normal ? valueAtPoint(formulas[k][0], point) * normal[c] : valueAtPoint(formulas[k][c], point);
  if (!level.size) return given;
  const alphas = robinCoefficients(scene);
  return (k, c, point, normal) => {
    // The level is subtracted from Dirichlet data, α times the level from Robin data, and nothing from a flux.
    const factor = boundaries[k].isDirichlet ? 1 : (alphas[k]?.(point[0], point[1], point[2]) ?? 0);
    // A roller holds only the component across it, and runs along an axis.
    const part = (boundaries[k].normal ? normal[c] ** 2 : 1) * levelAt(level, c, point);
    return less(given(k, c, point, normal), factor * part, factor * level.size);
  };
}

function fluxLoad(
  scene: ProblemScene,
  region: Region,
  { boundaries }: Posed,
  given: BoundaryData,
  c: number,
): Float64Array {
  const flux = new Float64Array(region.partition.fieldSize);
  const formulas = boundaries.map(({ isDirichlet, values, alpha }, k) =>
    isDirichlet || (alpha === undefined && values.every(isNothing))
      ? undefined
      : (x: number, y: number, z: number, normal: number[]) => given(k, c, [x, y, z].slice(0, normal.length), normal),
  );
  if (!formulas.some(Boolean)) return flux;
  for (const cell of region.partition.coarseCells) {
    const { mesh } = cell.shape;
    if (!mesh.facets.length) continue;
    const samples = sampleFacets(mesh, cell.origin, formulas);
    // A pressure acts along each facet's own normal, and those add up to the outline's as they are.
    if (!boundaries[perforationsOf(mesh)].normal) alongOutlines(samples, scene, region, mesh, cell.cells);
    addFacetLoad(partOf(flux, cell), mesh, samples);
  }
  return flux;
}

function dirichletData(region: Region, posed: Posed, given: BoundaryData): Float64Array {
  const { mesh, fixedBy, components, partition } = region;
  const values = new Map<number, number>();
  forDirichletUnknowns(mesh, posed, (unknown, boundary, _, normal) => {
    if (fixedBy[unknown] === boundary)
      values.set(
        unknown,
        given(boundary, unknown % components, pointOf(mesh, Math.floor(unknown / components)), normal),
      );
  });
  const dirichlet = new Float64Array(fieldSizeOf(region));
  for (const { nodes, offset } of partition.coarseCells) {
    for (let i = 0; i < nodes.length; i++)
      for (let c = 0, unknown = components * nodes[i]; c < components; c++, unknown++)
        if (fixedBy[unknown] >= 0) dirichlet[components * (offset + i) + c] = values.get(unknown) as number;
  }
  return dirichlet;
}

/** This is checked with the loads, and not with the region, which many loads share. */
function checkPenalisedRims({ penalised, mesh }: Region, { boundaries }: Posed): void {
  const { isDirichlet, values } = boundaries[perforationsOf(mesh)];
  if (penalised && !(isDirichlet && values.every(isNothing)))
    throw new Refusal("penalised holes hold u at 0, so their rims cannot have another condition.", [
      "problem",
      "holes",
    ]);
}

const sourceFormula = ({ value, path }: Given, parameters: Parameters) => finiteFormula(value, parameters, "f", path);

/** ∫fv for the source of each component. */
export const sourcesOn = (region: Region, sources: Given[], parameters: Parameters): Float64Array =>
  interleaved(
    sources.map((given) =>
      isNothing(given)
        ? new Float64Array(region.partition.fieldSize)
        : sourceLoad(region, sourceFormula(given, parameters), typeof given.value === "number"),
    ),
  );

/** `integrated` is the result of `sourcesOn`, if that is known. */
export function buildLoads(scene: ProblemScene, region: Region, level = NO_LEVEL, integrated?: Float64Array): Loads {
  const { partition, vertexFixedBy, components, grid } = region;
  const posed = posedOf(scene);
  checkPenalisedRims(region, posed);
  const given = boundaryData(scene, posed, level);
  const fluxes = posed.sources.map((_, c) => fluxLoad(scene, region, posed, given, c));
  physicsOf(scene.problem).completeFluxes(fluxes, scene, region);
  const flux = interleaved(fluxes);
  const dirichlet = dirichletData(region, posed, given);
  const atVertices = Float64Array.from(vertexFixedBy, (boundary, k) => {
    const point = partition.coarse.vertexPoints[Math.floor(k / components)];
    const outward = point.map((x, d) => Math.sign(x - grid.origin[d] - grid.size[d] / 2));
    try {
      return boundary < 0 ? 0 : given(boundary, k % components, point, outward);
    } catch {
      // Real nodes have passed above, so this vertex is inside a hole, where data such as log r need not exist.
      return 0;
    }
  });
  const whole = integrated ?? sourcesOn(region, posed.sources, scene.parameters);
  const source = region.pureNeumann && !posed.time ? balanced(scene, region, whole, flux) : whole;
  const f = sourceFormula(posed.sources[0], scene.parameters);
  return { source, flux, dirichlet, atVertices, f, given, level, scene };
}

/** The boundary data at the Gauss points of a cell's facet, component by component. */
export function dataOn({ operator, origin }: ModelCell, { cell, side, boundary }: Facet, { given }: Loads): number[] {
  const { points } = operator.mesh;
  const { a, b, normal } = sideOf(operator.mesh, cell, side);
  return GAUSS.flatMap((t) => {
    const point = origin.map((from, d) => from + (1 - t) * points[2 * a + d] + t * points[2 * b + d]);
    return Array.from({ length: componentsOf(operator) }, (_, c) => given(boundary as number, c, point, normal));
  });
}

/** The loads where a penalty imposes the Dirichlet data, which then act as a flux. */
export function withPenaltyLoads(model: Model, loads: Loads): Loads {
  const { penaltyTerms } = model.whole;
  if (!penaltyTerms) return loads;
  const [flux, dirichlet] = [loads.flux.slice(), loads.dirichlet.slice()];
  for (const cell of model.cells) {
    const { operator, offset } = cell;
    const { mesh, fixed } = operator;
    for (let i = 0; i < fixed.length; i++) if (!fixed[i]) dirichlet[offset + i] = 0;
    for (const facet of dirichletFacets(mesh, penaltyTerms)) {
      const load = facetLoad(operator, facet, dataOn(cell, facet, loads), penaltyTerms.penalty);
      for (const [k, unknown] of facetUnknowns(operator, facet).entries()) flux[offset + unknown] += load[k];
    }
  }
  return { ...loads, flux, dirichlet };
}

/** Without Dirichlet or Robin data, what goes in must come out. Takes a small remainder off the source. */
function balanced(scene: ProblemScene, region: Region, source: Float64Array, flux: Float64Array): Float64Array {
  const net = sum(source) + sum(flux);
  const allowed = rimShares(scene, region).size ? IMBALANCE.staircase : IMBALANCE.quadrature;
  if (Math.abs(net) > allowed * (sum(source.map(Math.abs)) + sum(flux.map(Math.abs)))) {
    throw new Refusal(
      `no boundary fixes the value of u, so the source and the boundary fluxes must add up to zero, but they give ${short(net)}. Balance them, or give one side a Dirichlet or Robin condition.`,
      ["problem", "boundary"],
    );
  }
  const areas = areasOf(region);
  return addScaled(source.slice(), -net / sum(areas), areas);
}
