// Finds the level of a problem's data. level.ts says what a level is for.

import { sampleFacets } from "../../fem/facets";
import { planesOf } from "../../fem/forms";
import { solveSemidefinite } from "../../linalg/cholesky";
import { asColumn, dot, sum, zeros } from "../../linalg/matrix";
import { pointOf } from "../../mesh/mesh";
import { productOf } from "../../scene/axes";
import type { Value } from "../../scene/expression";
import { compile } from "../../scene/expression";
import { valueAtPoint } from "../checked";
import type { Loads } from "../loads";
import type { Model } from "../model";
import { rigidMotionsAt } from "../null-space";
import type { Boundary, ProblemScene } from "../posed";
import { posedOf } from "../posed";
import type { Region } from "../region";
import { forDirichletUnknowns, robinCoefficients } from "./dirichlet";
import type { Level } from "./level";
import { NO_LEVEL, ROUNDING } from "./level";

const uniform = (value: number): Level => ({
  ...NO_LEVEL,
  constants: NO_LEVEL.constants.map(() => value),
  size: Math.abs(value),
});

interface Datum {
  component: number;
  at: number[];
  value: number;
}

/** The Dirichlet data at the ends of their facets. Loads refuse values that are not finite, so here they are passed over. */
function dirichletData(scene: ProblemScene, { mesh, fixedBy, components }: Region): Datum[] {
  const posed = posedOf(scene);
  const formulas = posed.boundaries.map(({ values }) => values.map(({ value }) => compile(value, scene.parameters)));
  const data: Datum[] = [];
  forDirichletUnknowns(mesh, posed, (unknown, boundary, _, normal) => {
    const [node, component] = [Math.floor(unknown / components), unknown % components];
    const at = pointOf(mesh, node);
    const own = formulas[boundary];
    const value = posed.boundaries[boundary].normal
      ? valueAtPoint(own[0], at) * normal[component]
      : valueAtPoint(own[component], at);
    if (Number.isFinite(value) && (mesh.across || fixedBy[unknown] === boundary)) data.push({ component, at, value });
  });
  return data;
}

/** a/b to twelve digits. Two long sums have a little noise, which would keep a constant ambient value from cancelling. */
const quotient = (a: number, b: number): number => Number((a / b).toPrecision(12));

/** For each Robin boundary, ∫α and the value ∫g/∫α that it pulls u towards. */
function ambients(scene: ProblemScene, { mesh, grid }: Region): { conductance: number; value: number }[] {
  const { boundaries } = posedOf(scene);
  return robinCoefficients(scene).flatMap((alpha, k) => {
    if (!alpha) return [];
    const [conductance, pull] = [alpha, compile(boundaries[k].values[0].value, scene.parameters)].map((formula) =>
      sum(
        sampleFacets(
          mesh,
          grid.origin.map(() => 0),
          boundaries.map((_, other) => (other === k ? formula : undefined)),
        ),
      ),
    );
    return conductance > 0 ? [{ conductance, value: quotient(pull, conductance) }] : [];
  });
}

/** The least value, or 0 if that is only the rounding in data such as sin πx. */
function leastOf(values: number[]): number {
  const [least, greatest] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b)));
  return Math.abs(least) <= ROUNDING * (greatest - least) ? 0 : least;
}

/** The rigid motion that fits the supports' displacements best, by least squares. */
function rigidLevel(data: Datum[], { grid }: Region): Level {
  if (data.every(({ value }) => !value)) return NO_LEVEL;
  const [centre, reach] = [grid.origin.map((x, d) => x + 0.5 * grid.size[d]), Math.hypot(...grid.size) / 2];
  const rows = data.map(({ component, at }) =>
    Float64Array.from(
      rigidMotionsAt(
        at.map((x, d) => (x - centre[d]) / reach),
        component,
      ),
    ),
  );
  const count = rows[0].length;
  const gram = zeros(count, count);
  for (const row of rows)
    for (let k = 0; k < count ** 2; k++) gram.data[k] += row[Math.floor(k / count)] * row[k % count];
  const motion = new Float64Array(count);
  // The second pass recovers the digits that the normal equations lose.
  for (let pass = 0; pass < 2; pass++) {
    const moments = new Float64Array(count);
    for (const [i, row] of rows.entries())
      for (let k = 0; k < count; k++) moments[k] += row[k] * (data[i].value - dot(row, motion));
    for (const [k, step] of solveSemidefinite(gram, asColumn(moments)).data.entries()) motion[k] += step;
  }
  const [constants, swings] = [[...motion.subarray(0, centre.length)], [...motion.subarray(centre.length)]];
  const turns = planesOf(centre.length).map((plane, k) => ({ plane, angle: swings[k] / reach }));
  return { constants, turns, centre, size: Math.hypot(...constants) + Math.hypot(...swings) };
}

/** A constant does not drop out of a term without derivatives, such as that of a wave or of a penalised hole. */
const admitsLevel = (scene: ProblemScene, { penalised }: Region): boolean =>
  posedOf(scene).levelFrom !== "equation" && !penalised;

/** The u at which a medium that depends on u is sampled first. It cannot use κ, which is not known yet. */
export function firstGuess(scene: ProblemScene, region: Region): number {
  if (!admitsLevel(scene, region)) return 0;
  const held = dirichletData(scene, region).map(({ value }) => value);
  const values = held.length ? held : ambients(scene, region).map(({ value }) => value);
  return values.length ? leastOf(values) : 0;
}

/**
 * A Robin boundary with a lesser Biot number ∫α/κ is nearly a Neumann one: its ambient value may lie anywhere, and
 * says nothing of the solution's level. The bound is no round number, so that rounding never decides a usual case.
 */
const FIRM = 1 / Math.PI;

function meanInitialValue({ mesh, geometry }: Model, initial: Value): number {
  if (typeof initial === "number") return initial;
  const formula = compile(initial, geometry.parameters);
  const values = Float64Array.from(mesh.cells.unknowns, (node) => valueAtPoint(formula, pointOf(mesh, node)));
  return sum(values.filter(Number.isFinite)) / values.length;
}

/** Whether Robin boundaries bring u near their ambient values by the end time. Their ∫α and the body's κ act in series. */
function forgetsStart({ whole: { robin, capacity }, grid }: Model, kappa: number, endTime: number): boolean {
  const stored = productOf(grid.size) * (capacity ? sum(capacity) / capacity.length : 1);
  return endTime > stored * (1 / sum(robin) + 1 / (Math.PI ** 2 * kappa));
}

/**
 * A scalar's level is the least value of the data that decide where u lies at the end. The initial value counts only
 * until it has decayed, after which subtracting it would introduce a level.
 */
export function levelOf(scene: ProblemScene, model: Model, { source, flux }: Loads): Level {
  if (!admitsLevel(scene, model)) return NO_LEVEL;
  const { boundaries, nullSpace, time } = posedOf(scene);
  const isPlain = ({ isDirichlet, alpha, values }: Boundary) =>
    isDirichlet ? values.every(({ value }) => value === 0) : alpha === undefined;
  // The usual case needs no walk along the boundary.
  if (!model.pureNeumann && boundaries.every(isPlain)) return NO_LEVEL;
  const data = dirichletData(scene, model);
  if (nullSpace.rotates) return rigidLevel(data, model);
  const { kappa, robin } = model.whole;
  // Robin boundaries alone must give off all that is put in, which fixes the mean of u on them.
  if (!data.length && !time)
    return model.pureNeumann ? NO_LEVEL : uniform(quotient(sum(source) + sum(flux), model.components * sum(robin)));
  const pulls = ambients(scene, model);
  const typical = pulls.length && Math.exp(sum(kappa.map(Math.log)) / kappa.length);
  const values = [...data, ...pulls.filter(({ conductance }) => conductance > FIRM * typical)].map(
    ({ value }) => value,
  );
  const remembered = time && !data.length && !(values.length && forgetsStart(model, typical, time.endTime));
  return uniform(leastOf(remembered ? [...values, meanInitialValue(model, time.initial)] : values));
}
