// Another program's solution or basis functions, measured against ours.

import { refuseTransport } from "../../equations/transport/data";
import { multiply, multiplyTransposed, symmetricEigen } from "../../linalg/dense";
import {
  addScaled,
  asColumn,
  column,
  dot,
  type Matrix,
  minus,
  sideBySide,
  transpose,
  zeros,
} from "../../linalg/matrix";
import { pointOf } from "../../mesh/mesh";
import { partOf } from "../../mesh/partition";
import { ringsAround } from "../../mesh/patches";
import { galerkinSystem, solveCoarse } from "../../multiscale/coarse-system";
import { decayOf } from "../../multiscale/decay";
import type { ConstructionStep, Decay, LocalField } from "../../multiscale/inspection";
import { cellsAt, type Site, siteNamed, siteNames } from "../../multiscale/method";
import { NO_LEVEL } from "../../physics/boundary/level";
import { errorsOf } from "../../physics/errors";
import { copiedToCells, energyNorm, normsOf } from "../../physics/fields";
import { areasOf } from "../../physics/loads";
import type { Model } from "../../physics/model";
import { residualOf } from "../../physics/residual";
import { Refusal, type Warning } from "../../scene/refusal";
import { placeText, suggestion } from "../../scene/wording";
import { inspectSite, type Target } from "../inspect";
import { measuringModel } from "../outputs/balances";
import type { Study } from "../solve";
import type { NodeOrder } from "./node-orders";

export interface ImportedVectors {
  vectors: Matrix;
  order: NodeOrder;
}

/** One vector as a field. Nodes that it leaves out take `rest`, or 0. It may hold anything at nodes in holes. */
export function importedField(
  model: Model,
  { vectors, order }: ImportedVectors,
  k: number,
  rest?: Float64Array,
): Float64Array {
  refuseTransport(model.geometry, "energy in which to measure another program's vectors");
  const [values, given] = [new Float64Array(model.mesh.cells.size), new Float64Array(model.mesh.cells.size)];
  order.nodes.forEach((node, row) => {
    if (node >= 0) [values[node], given[node]] = [vectors.data[row * vectors.columns + k], 1];
  });
  const field = copiedToCells(model, values);
  return rest ? copiedToCells(model, given).map((flag, i) => (flag ? field[i] : rest[i])) : field;
}

function checkedField(model: Model, imported: ImportedVectors, k: number, rest?: Float64Array): Float64Array {
  const field = importedField(model, imported, k, rest);
  const bad = field.findIndex(Number.isNaN);
  const cell = model.cells.findLast(({ offset }) => offset <= bad);
  if (!cell) return field;
  const node = cell.nodes[bad - cell.offset];
  throw new Refusal(`Vector ${k + 1} is NaN at ${placeText(...pointOf(model.mesh, node))}.`);
}

export function orderNamed(orders: NodeOrder[], id: string): NodeOrder {
  const order = orders.find((candidate) => candidate.id === id);
  if (order) return order;
  throw new Refusal(
    `The order "${id}" does not fit these vectors on this mesh. ${suggestion(
      id,
      orders.map((each) => each.id),
    )}`,
  );
}

/** A field minus the fine solution, and the errors. They are relative, unless that solution has no energy. */
export function againstReference(model: Model, field: Float64Array, reference: Float64Array) {
  const error = minus(field, reference);
  const warnings: Warning[] = [];
  const { l2, energy } = errorsOf(model, error, reference, NO_LEVEL, normsOf(model, reference), warnings);
  return { error, errors: { l2, energy }, warnings };
}

export async function compareSolution(study: Study, imported: ImportedVectors) {
  const { model, loads } = study;
  const field = checkedField(model, imported, 0, loads.dirichlet);
  const reference = await study.solveReference();
  return { field, ...againstReference(measuringModel(model, reference), field, reference.field) };
}

/**
 * The cell or vertex that each vector belongs to. A cell's has most of its ∫κψ² there. A vertex's has most of
 * its ∫ψ² on the cells around it; between vertices that hold it equally, their hats decide.
 */
export function homesOf(model: Model, imported: ImportedVectors, site: Site): number[] {
  const weights = areasOf(model);
  for (const { operator, offset } of site === "cell" ? model.cells : []) {
    const { starts, unknowns } = operator.mesh.cells;
    const stiffest = new Float64Array(operator.fixed.length);
    for (let c = 0; c < operator.kappa.length; c++)
      for (let k = starts[c]; k < starts[c + 1]; k++)
        stiffest[unknowns[k]] = Math.max(stiffest[unknowns[k]], operator.kappa[c]);
    for (let i = 0; i < stiffest.length; i++) weights[offset + i] *= stiffest[i];
  }
  return Array.from({ length: imported.vectors.columns }, (_, k) => {
    const field = importedField(model, imported, k);
    const scores = new Float64Array(site === "cell" ? model.cells.length : model.vertexFixedBy.length);
    model.cells.forEach(({ nodes, offset, vertices, shape }, id) => {
      for (let i = 0; i < nodes.length; i++) {
        const mass = weights[offset + i] * field[offset + i] ** 2;
        if (!mass) continue;
        if (site === "cell") scores[id] += mass;
        else
          for (let v = 0; v < vertices.length; v++)
            scores[vertices[v]] += mass * (1 + 1e-6 * shape.hats.data[i * vertices.length + v]);
      }
    });
    return scores.reduce((best, score, id) => (score > scores[best] ? id : best), 0);
  });
}

export interface BasisComparison<Field = LocalField> {
  /** Which vectors of the file belong to the site, from 0. */
  columns: number[];
  stage: ConstructionStep<Field>;
  /** The tails of these functions together. */
  decay?: Decay;
  /** Each function's angle to our span at this site, and to our whole space. Angles are in degrees and in energy. */
  angleToSite: number[];
  angleToSpace: number[];
  /** The largest angle between any combination of them and our span at this site. */
  largestAngle?: number;
}

/** At most this many functions are shown at one site. */
const MOST_SHOWN = 20;

const degrees = (sine: number) => (Math.asin(Math.min(1, sine || 0)) * 180) / Math.PI;
const gathered = (rows: number, fields: Float64Array[]) => sideBySide([zeros(rows, 0), ...fields.map(asColumn)]);

/** A basis of the same span that is orthonormal in energy, by the eigenvectors of the Gram matrix. */
function orthonormal(fields: Float64Array[], model: Model): Float64Array[] {
  const units = fields.flatMap((field) => {
    const norm = energyNorm(model, field);
    return norm > 0 ? [field.map((value) => value / norm)] : [];
  });
  if (!units.length) return [];
  const { values, coordinates } = symmetricEigen(gramOf(units, model));
  const combined = multiply(gathered(model.partition.fieldSize, units), transpose(coordinates));
  return [...values]
    .filter((value) => value > 1e-12 * values[0])
    .map((value, k) => column(combined, k).map((entry) => entry / Math.sqrt(value)));
}

/** The product Au. */
const imageOf = (model: Model, u: Float64Array) =>
  residualOf(model, new Float64Array(u.length), u).map((value) => -value);

function gramOf(fields: Float64Array[], model: Model): Matrix {
  const rows = model.partition.fieldSize;
  return multiplyTransposed(
    gathered(rows, fields),
    gathered(
      rows,
      fields.map((field) => imageOf(model, field)),
    ),
  );
}

function spread(model: Model, { cells, values }: LocalField): Float64Array {
  const field = new Float64Array(model.partition.fieldSize);
  let first = 0;
  for (const { offset, nodes } of cells.map((id) => model.cells[id])) {
    field.set(values.subarray(first, first + nodes.length), offset);
    first += nodes.length;
  }
  return field;
}

/** A function that subtracts from a field its projection onto some span of ours. */
type Remainder = (field: Float64Array) => Float64Array;

export async function offSiteOf(study: Study, target: Target): Promise<Remainder> {
  const { model } = study;
  const own = (await inspectSite(study, target)).construction.find((step) => step.id === "basis")?.functions ?? [];
  const ours = orthonormal(
    own.map(({ field }) => spread(model, field)),
    model,
  );
  return (field) => {
    const image = imageOf(model, field);
    return ours.reduce((rest, unit) => addScaled(rest, -dot(unit, image), unit), field.slice());
  };
}

export async function offSpaceOf(study: Study): Promise<Remainder> {
  const { outcome } = study.outcome ? study : await study.withSolution();
  const { system } = outcome?.expansion ?? {};
  if (!system) return (field) => field;
  const galerkin = system.test === system.trial ? system : await galerkinSystem(system.trial, study.run);
  const { trial } = galerkin;
  // A projection needs the operator that the coarse matrix was built from.
  const model = trial.model.interfaceTerms || trial.model.state ? trial.model : study.model;
  return (field) =>
    addScaled(trial.reconstruct(solveCoarse(galerkin, trial.project(imageOf(model, field)))), -1, field);
}

/** The sine of the angle between a field and a span. A field without energy counts as orthogonal to it. */
export function sineOf(model: Model, field: Float64Array, off: Remainder): number {
  const norm = energyNorm(model, field);
  return norm === 0 ? 1 : energyNorm(model, off(field)) / norm;
}

/** The vectors that live at a site. */
export function fieldsAt(model: Model, imported: ImportedVectors, { site, at }: Target) {
  const id = siteNamed(siteNames(model, site), at);
  const columns = homesOf(model, imported, site)
    .flatMap((home, k) => (home === id ? [k] : []))
    .slice(0, MOST_SHOWN);
  return { id, columns, fields: columns.map((k) => importedField(model, imported, k)) };
}

export async function compareBasis(study: Study, imported: ImportedVectors, target: Target): Promise<BasisComparison> {
  const { model } = study;
  const { partition } = model;
  const [offSite, offSpace] = [await offSiteOf(study, target), await offSpaceOf(study)];
  const { id, columns, fields } = fieldsAt(model, imported, target);
  for (const k of columns) checkedField(model, imported, k);
  const angles = (off: Remainder) => fields.map((field) => degrees(sineOf(model, field, off)));
  const rests = orthonormal(fields, model).map(offSite);

  const rings = ringsAround(partition, cellsAt(model, target.site, id));
  const shown = (field: Float64Array): LocalField => {
    const cells = [...model.cells.keys()].filter(
      (cell) => rings[0].includes(cell) || partOf(field, model.cells[cell]).some(Boolean),
    );
    return { cells, values: Float64Array.from(cells.flatMap((cell) => Array.from(partOf(field, model.cells[cell])))) };
  };
  return {
    columns,
    stage: {
      id: "theirs",
      title: "Your function",
      equation: "",
      note: "",
      functions: fields.map((field, n) => ({ label: `#${columns[n] + 1}`, field: shown(field) })),
    },
    decay: fields.length ? decayOf(model, gathered(partition.fieldSize, fields), rings) : undefined,
    angleToSite: angles(offSite),
    angleToSpace: angles(offSpace),
    largestAngle: rests.length
      ? degrees(Math.sqrt(Math.max(0, symmetricEigen(gramOf(rests, model)).values[0])))
      : undefined,
  };
}
