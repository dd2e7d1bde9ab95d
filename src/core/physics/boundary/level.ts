// The level of a problem's data: a constant, or for an elastic body a rigid motion. Adding one to all the data only
// adds it to the true solution, but most multiscale spaces hold it only approximately. Their error would then grow
// with the level, so that 301 K to 300 K would fare far worse than 1 to 0. Every method therefore solves for u less
// the level, and the level is added back to what it finds.
import { sampleFacets } from "../../fem/facets";
import { solveSemidefinite } from "../../linalg/cholesky";
import { asColumn, dot, sum, zeros } from "../../linalg/matrix";
import { pointAt } from "../../mesh/grid";
import { compile, type Value } from "../../scene/expression";
import type { Point } from "../../scene/figures";
import type { Loads } from "../loads";
import type { Model } from "../model";
import { type Boundary, type ProblemScene, posedOf } from "../posed";
import type { Region } from "../region";
import { forHeldUnknowns, robinCoefficients } from "./dirichlet";

export interface Level {
  /** One for each component. */
  constants: number[];
  /** The angle of a small rotation about `centre`. */
  turn: number;
  centre: Point;
  /** The largest size that the level has anywhere, which is 0 if there is nothing to subtract. */
  size: number;
}

export const NO_LEVEL: Level = { constants: [0, 0], turn: 0, centre: [0, 0], size: 0 };

const uniform = (value: number): Level => ({ ...NO_LEVEL, constants: [value, value], size: Math.abs(value) });

export const levelAt = ({ constants, turn, centre }: Level, component: number, x: number, y: number): number =>
  constants[component] + turn * (component ? x - centre[0] : centre[1] - y);

/** A difference below this share of what was subtracted is rounding. */
const ROUNDING = 1e-14;

/** `value` less `part`, whose size is up to `scale`. Data that equal the level must leave exactly nothing to solve for. */
export const less = (value: number, part: number, scale: number): number =>
  Math.abs(value - part) <= ROUNDING * scale ? 0 : value - part;

/** The field plus the level, or with the sign −1 less it. */
export function raised({ mesh, partition, components }: Region, level: Level, field: Float64Array, sign = 1) {
  if (!level.size) return field;
  const total = field.slice();
  for (const { nodes, offset } of partition.coarseCells)
    for (let i = 0; i < nodes.length; i++)
      for (let c = 0; c < components; c++)
        total[components * (offset + i) + c] +=
          sign * levelAt(level, c, mesh.points[2 * nodes[i]], mesh.points[2 * nodes[i] + 1]);
  return total;
}

interface Datum {
  component: number;
  at: Point;
  value: number;
}

/** The Dirichlet data at the ends of their facets. Loads refuse values that are not finite, so here they are passed over. */
function dirichletData(scene: ProblemScene, { mesh, fixedBy, components }: Region): Datum[] {
  const posed = posedOf(scene);
  const formulas = posed.boundaries.map(({ values }) => values.map(({ value }) => compile(value, scene.parameters)));
  const data: Datum[] = [];
  forHeldUnknowns(mesh, posed, (unknown, boundary, _, normal) => {
    const [node, component] = [Math.floor(unknown / components), unknown % components];
    const at: Point = [mesh.points[2 * node], mesh.points[2 * node + 1]];
    const own = formulas[boundary];
    const value = posed.boundaries[boundary].normal ? own[0](...at) * normal[component] : own[component](...at);
    if (Number.isFinite(value) && (mesh.across || fixedBy[unknown] === boundary)) data.push({ component, at, value });
  });
  return data;
}

/** Two long sums have a little noise, which would keep a constant ambient value from cancelling. */
const quotient = (a: number, b: number): number => Number((a / b).toPrecision(12));

/** For each Robin boundary, ∫α and the value ∫g/∫α that it pulls u towards. */
function ambients(scene: ProblemScene, { mesh }: Region): { conductance: number; value: number }[] {
  const { boundaries } = posedOf(scene);
  return robinCoefficients(scene).flatMap((alpha, k) => {
    if (!alpha) return [];
    const [conductance, pull] = [alpha, compile(boundaries[k].values[0].value, scene.parameters)].map((formula) =>
      sum(
        sampleFacets(
          mesh,
          [0, 0],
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
  const [centre, reach] = [pointAt(grid, [0.5, 0.5]), Math.hypot(...grid.size) / 2];
  const rows = data.map(({ component, at }) =>
    Float64Array.of(1 - component, component, (component ? at[0] - centre[0] : centre[1] - at[1]) / reach),
  );
  const gram = zeros(3, 3);
  for (const row of rows) for (let k = 0; k < 9; k++) gram.data[k] += row[Math.floor(k / 3)] * row[k % 3];
  const motion = new Float64Array(3);
  // The second pass wins back what the normal equations lose.
  for (let pass = 0; pass < 2; pass++) {
    const moments = new Float64Array(3);
    for (const [i, row] of rows.entries())
      for (let k = 0; k < 3; k++) moments[k] += row[k] * (data[i].value - dot(row, motion));
    for (const [k, step] of solveSemidefinite(gram, asColumn(moments)).data.entries()) motion[k] += step;
  }
  const [x, y, swing] = motion;
  return { constants: [x, y], turn: swing / reach, centre, size: Math.hypot(x, y) + Math.abs(swing) };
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
  const values = Float64Array.from(mesh.cells.unknowns, (node) =>
    formula(mesh.points[2 * node], mesh.points[2 * node + 1]),
  );
  return sum(values.filter(Number.isFinite)) / values.length;
}

/** Whether Robin boundaries bring u near their ambient values by the end time. Their ∫α and the body's κ act in series. */
function forgetsStart({ whole: { robin, capacity }, grid }: Model, kappa: number, endTime: number): boolean {
  const stored = grid.size[0] * grid.size[1] * (capacity ? sum(capacity) / capacity.length : 1);
  return endTime > stored * (1 / sum(robin) + 1 / (Math.PI ** 2 * kappa));
}

/**
 * For a scalar, the least value of the data that decide where u lies at the end. An initial value is among those only
 * while the solution remembers it: once it has decayed, it would be a level of its own making.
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
