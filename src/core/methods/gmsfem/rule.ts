// How one medium's local eigenproblems are posed: their snapshots and their weight.

import { solveLargeSystem } from "../../linalg/cholesky";
import { type Matrix, pickColumns, sideBySide, sliceColumns, zeros } from "../../linalg/matrix";
import { HELD } from "../../linalg/plan";
import { partOf } from "../../mesh/partition";
import { widened } from "../../multiscale/oversampling/widened";
import { type Hats, linearHats } from "../../multiscale/patches/extension";
import { memberOf, Neighbourhood } from "../../multiscale/patches/patch";
import { findModes, type LocalModes, type ModeRule, type Place } from "../../multiscale/spectral/modes";
import type { SpectralOptions } from "../../multiscale/spectral/options";
import { constantsOn, type Snapshots } from "../../multiscale/spectral/snapshots";
import { freeVertices } from "../../multiscale/vertex-functions";
import { areasOf } from "../../physics/loads";
import { brokenModel, type Model, modelWith } from "../../physics/model";
import { planFor, stiffness } from "../../physics/operator";
import type { Request } from "../../runtime/runner";
import type { Context } from "../../solvers/context";
import { type GmsfemOptions, isBroken } from "./options";

export type SnapshotRule = NonNullable<ModeRule["snapshots"]>;

/** Channel modes alone leave errors of 30 to 80%; three more bring them near those of a fixed count. */
const SPARE_MODES = 3;
/** Random snapshots beyond the modes that are wanted (Wang 2018, section 3.1.3), and the modes that "auto" is taken to want. */
const [BUFFER, AUTOMATIC] = [4, 12];

/** Where a penalty holds the domain's sides, the local problems are free there. */
export const localModel = (model: Model, options: GmsfemOptions): Model =>
  isBroken(options)
    ? {
        ...modelWith(brokenModel(model, options.penalty), "local", () => ({ penaltyTerms: undefined })),
        interfaceTerms: undefined,
      }
    : model;

/** The eigenproblems among all fine functions. `chi` is needed where there is a partition of unity. */
export function plainRule(model: Model, options: GmsfemOptions, chi?: Hats): ModeRule {
  const { weight, snapshots, nodes, eigenBoundary } = options;
  const spare = options.spareModes === "auto" ? { spare: SPARE_MODES } : { spare: options.spareModes, exact: true };
  const isForm = weight === "products" || weight === "extension";
  const form = isForm ? weight : undefined;
  const spectral: SpectralOptions = { ...options, weight: isForm ? "kappa" : weight };
  if (isBroken(options)) {
    // Nothing is split here, so a vector needs the modes once for each component, or it locks.
    const modes = options.modes === "auto" ? "auto" : model.components * options.modes;
    const overrides = options.overrides.map(({ at, modes: own }) => ({ at, modes: model.components * own }));
    return { site: "cell", options: { ...spectral, modes, overrides }, form: "outline", natural: false, ...spare };
  }
  const constant = snapshots === "constant";
  return {
    site: "node",
    options: constant ? { ...spectral, modes: model.components, overrides: [] } : spectral,
    form: constant ? undefined : form,
    natural: constant || eigenBoundary === "natural",
    hats: weight === "multiscale" || weight === "products" ? chi : weight === "hats" ? linearHats(model) : undefined,
    ...spare,
    sites: nodes === "free" ? freeVertices(model) : undefined,
  };
}

/** The first modes that were found at each site, as snapshots. */
export function modesAsSnapshots(modes: LocalModes[], count: number): SnapshotRule {
  const byId = new Map(modes.map((local) => [local.id, local]));
  return ({ id }) => {
    const { key, spectrum } = byId.get(id) as LocalModes;
    const functions = () => sliceColumns(spectrum.vectors, 0, Math.min(count, spectrum.values.length));
    return { key: `${key} ${count}`, input: () => ({ kind: "given", functions: functions(), independent: true }) };
  };
}

/** Exactly `count` modes at every site, those without unknowns too, so that any can be inspected. */
export const countedRule = (rule: ModeRule, count: number): ModeRule => ({
  ...rule,
  sites: undefined,
  options: { ...rule.options, modes: count, overrides: [] },
});

/** The fine solutions for a unit load on each coarse cell, in each component. */
async function distantSolutions(model: Model, { pause }: Context): Promise<Matrix> {
  const { whole, cells, components, mesh } = model;
  const areas = areasOf(model);
  const loads = zeros(whole.fixed.length, components * cells.length);
  for (const [id, cell] of cells.entries())
    for (const [i, area] of partOf(areas, cell).entries())
      loads.data[cell.nodes[i] * loads.columns + components * id + (i % components)] = area;
  const roles = whole.fixed.slice();
  if (model.pureNeumann) roles[mesh.cells.unknowns[0]] = HELD;
  const matrix = stiffness(whole);
  return solveLargeSystem(planFor(whole, matrix, roles), matrix, loads, pause);
}

async function sourceSnapshots(model: Model, context: Context): Promise<SnapshotRule> {
  const solutions = await context.remember(`sources ${model.key}`, () => distantSolutions(model, context));
  const { columns, data } = solutions;
  const restricted = ({ cells }: Place): Snapshots => {
    const domain = new Neighbourhood(cells.map((id) => memberOf(model.cells[id])));
    const values = zeros(domain.size, columns);
    for (const [k, id] of cells.entries())
      for (const [i, node] of model.cells[id].nodes.entries())
        values.data.set(data.subarray(node * columns, (node + 1) * columns), domain.maps[k][i] * columns);
    const outside = [...Array(columns).keys()].filter((k) => !cells.includes(Math.floor(k / model.components)));
    return { kind: "given", functions: sideBySide([constantsOn(domain), pickColumns(values, outside)]) };
  };
  return (place) => ({ key: `sources ${model.key} ${place.cells}`, input: () => restricted(place) });
}

function widerRequest(
  model: Model,
  { snapshots, margin, modes, overrides, seed }: GmsfemOptions,
  { id, cells }: Place,
): Request<Snapshots> {
  // Whole squares would double the random snapshots' margin across a diagonal.
  const wider = widened(model, cells, margin, snapshots === "oversampled");
  if (snapshots === "oversampled") return { key: wider.key, input: () => ({ kind: snapshots, wider }) };
  const count = Math.max(modes === "auto" ? AUTOMATIC : modes, ...overrides.map((override) => override.modes)) + BUFFER;
  // Each site has a sequence of its own, so that no order of work can change it.
  const own = Math.imul(seed, 0x9e3779b1) + id;
  return { key: `${wider.key} ${count} ${own}`, input: () => ({ kind: "randomized", wider, count, seed: own }) };
}

/** Nothing stands for all fine functions. */
export async function snapshotRule(
  model: Model,
  options: GmsfemOptions,
  plain: ModeRule,
  context: Context,
): Promise<SnapshotRule | undefined> {
  const { snapshots: kind, snapshotModes } = options;
  if (kind === "fine" || kind === "facets") return undefined;
  if (kind === "eigen")
    return modesAsSnapshots(await findModes(model, countedRule(plain, snapshotModes), context), snapshotModes);
  if (kind === "source") return sourceSnapshots(model, context);
  if (kind === "oversampled" || kind === "randomized") return (place) => widerRequest(model, options, place);
  return () => ({ key: kind, input: () => ({ kind }) });
}
