// The finding about the fine grid. A scan or a wide bracket raises the suspicion, and fine solves on better meshes
// settle it. None of this depends on the method, but for the meshes that it takes.

import { extremes } from "../../linalg/matrix";
import { fineSpacing, gridOf } from "../../mesh/grid";
import type { Model } from "../../physics/model";
import type { Point } from "../../scene/figures";
import { forecast } from "../scene/forecast";
import type { Scene } from "../scene/load";
import { unlessRefused } from "../verdict/fixes";
import type { Evidence, FineGridFinding, Reading } from "./evidence";
import { type FinerMesh, finerMeshes } from "./meshes";
import { fineOnly } from "./readings";
import { type Flaw, looseShapes, scanOutlines, specks, THIN, variationWithinCells } from "./scan";
import { shareAtStake } from "./stake";
import { worded } from "./wording";

/** What the finding needs of a study. */
export interface Examined {
  scene: Scene;
  model: Model;
  /** The fine solution and its bracket, where the study has them already. */
  reference?: object;
  bracket?: object;
  isBracketable: boolean;
  /** Solves a scene on its fine grid alone. */
  read(scene: Scene, bracketed: boolean): Promise<Reading>;
}

/** The errors that are worth a finding. A conductivity is the square of an energy norm. */
const OFF = { conductivity: 0.1, "energy norm": 0.07 };
/** The share of the energy at stake below which no trial is made. It is well under what makes a finding. */
const HARMLESS = 0.07;
/** Two meshes agree if they differ by less than this share of those. */
const AGREEING = 0.4;
/** The ends of a bracket are far apart beyond this ratio. */
const WIDE = 1.25;
/** The variation within cells that calls for a trial, that a trial mesh may keep, and that speaks for itself. */
const VARIATION = { suspect: 0.03, tolerable: 0.15, severe: 0.3 };
/** A thin part that is off by this share is reported even if no solve can be afforded. */
const SEVERE = 0.4;
/** The trials together may be forecast to take this many seconds, or half as long as the scene itself. */
const SECONDS = 1;
/** A forecast leaves out the mesher, which takes longer than a fine solve. */
const FITTING = 3;
/** The edges of a first, rough trial mesh, in fine cells. */
const ROUGH = 3;
const MOST_CELLS = 40;

const isWide = ({ bracket }: Reading) => Boolean(bracket && bracket.conductivity[1] > WIDE * bracket.conductivity[0]);
const differ = (a: Reading, b: Reading, share = 1) =>
  Math.abs(a.value - b.value) > share * OFF[a.quantity] * Math.min(a.value, b.value);

/** Fine solves, for as long as their forecasts stay within the budget. */
function budgeted({ scene, bracket, isBracketable, read }: Examined) {
  let left = Math.max(SECONDS, forecast(scene, false).seconds / 2);
  const seconds = (own: Scene) => forecast(fineOnly(own), true).seconds;
  // A bracket costs about one more solve.
  const bracketed = bracket !== undefined || (isBracketable && 4 * seconds(scene) <= left);
  const price = (own: Scene) => (bracketed ? 2 : 1) * (own.mesh.cells === "fitted" ? FITTING : 1) * seconds(own);
  const affords = (own: Scene) => price(own) <= left;
  return {
    bracketed,
    affords,
    async read(own: Scene, free = false) {
      if (!free && !affords(own)) return undefined;
      if (!free) left -= price(own);
      return unlessRefused(() => read(own, bracketed));
    },
  };
}

/** The coarse cells whose boxes hold the worst flaws, or where the two bounds differ most. */
function cellsOf({ cells, grid }: Model, flaws: Flaw[], gaps: Float64Array = new Float64Array(0)): Point[] {
  const squares = flaws
    .filter(({ size }) => size >= flaws[0].size / 2)
    .flatMap(({ at, to = at }) => [at, to])
    .map((at) => String(at.map((x, d) => Math.floor(((x - grid.origin[d]) / grid.size[d]) * grid.coarse[d]))));
  const [, widest] = extremes(gaps);
  const found = flaws.length
    ? [...new Set(squares)].slice(0, MOST_CELLS).flatMap((own) => cells.filter(({ square }) => String(square) === own))
    : [...gaps.keys()]
        .filter((id) => gaps[id] >= widest / 3)
        .sort((a, b) => gaps[b] - gaps[a])
        .map((id) => cells[id]);
  return found.slice(0, MOST_CELLS).map(({ place }) => place);
}

const variationIn = async (scene: Scene) =>
  (await unlessRefused(() => variationWithinCells(scene, gridOf(scene)))) ?? { mean: 0, flaws: [] };

export async function examineFineGrid(examined: Examined): Promise<FineGridFinding | undefined> {
  const { scene, model, reference, bracket } = examined;
  // A shape may be too thin even for the scan, or lie between its rows.
  const lost = model.warnings.some(({ code }) => code === "feature-missed" || code === "feature-broken");
  const { parts: scanned = [], misplaced } = (await unlessRefused(() => scanOutlines(scene, model.grid))) ?? {};
  const parts = lost && !scanned.length ? specks(scene, model.grid) : scanned;
  const variation = await variationIn(scene);
  const varies = variation.mean > VARIATION.suspect;
  const suspect = parts.length > 0 || varies || lost;
  const trials = budgeted(examined);
  if (!suspect && !trials.bracketed) return undefined;
  const own = await trials.read(scene, Boolean(reference ?? bracket));
  const wide = own !== undefined && isWide(own);
  if (!suspect && !wide) return undefined;
  // Thin parts that the cells keep whole matter only if much of the energy lies along their outlines.
  const energies = misplaced && !wide && !varies && !lost && own?.energies();
  if (misplaced && energies && shareAtStake(model.grid.fine, misplaced, energies) < HARMLESS) return undefined;

  // Where the cells follow the outlines already, as in a checkerboard, fitting gains nothing.
  const outlined = suspect && looseShapes(scene, model.grid).some(({ shape }) => shape.type !== "pixels");
  const meshes = await finerMeshes(scene, outlined);
  // Most suspicions are unfounded, and a fitted mesh with few nodes shows that at a fraction of the cost.
  if (own && !wide && !varies && meshes[0]?.mesh.cells === "fitted") {
    const size = ROUGH * Math.max(...fineSpacing(model.grid));
    const rough = await trials.read({ ...scene, mesh: { ...meshes[0].scene.mesh, size } });
    if (rough && !differ(own, rough, AGREEING)) return undefined;
  }
  /** Whether a mesh shows the thin parts, and leaves κ no more variation than this. */
  const shows = async ({ mesh, factor, scene: finer }: FinerMesh, most: number) =>
    (mesh.cells === "fitted" || !parts.length || factor * parts[0].drawn >= THIN) &&
    (!varies || (await variationIn(finer)).mean <= most);
  let enough: FinerMesh | undefined;
  for (const finer of meshes) if (!enough && (await shows(finer, VARIATION.tolerable))) enough = finer;

  // Each trial doubles the cells along an axis, until one has nothing left to resolve or agrees with the one before.
  let next = meshes.findLast((finer) => finer.factor <= (enough?.factor ?? Infinity) && trials.affords(finer.scene));
  let last: { finer: FinerMesh; reading: Reading } | undefined;
  let resolving: FinerMesh | undefined;
  while (own && next && !resolving) {
    const finer = next;
    const reading = await trials.read(finer.scene);
    if (!reading) break;
    const [before, shown] = [last?.reading ?? own, await shows(finer, VARIATION.tolerable)];
    const settled = shown && !isWide(reading) && !differ(before, reading, AGREEING);
    if (settled && last && !isWide(before)) resolving = last.finer;
    else if (settled || (!isWide(reading) && (await shows(finer, VARIATION.suspect)))) resolving = finer;
    last = { finer, reading };
    next = meshes.find(({ factor }) => factor >= 2 * finer.factor);
  }

  const better = own && last && differ(own, last.reading) ? last.reading : undefined;
  const severe = !last && (parts[0]?.size >= SEVERE || variation.mean >= VARIATION.severe);
  if (!better && !wide && !severe) return undefined;
  const untried = !resolving && enough && enough.factor > (last?.finer.factor ?? 0) ? enough : undefined;
  const offered = resolving ?? untried ?? last?.finer ?? meshes.at(-1);
  const flaws = parts.length ? parts : varies ? variation.flaws : [];
  const evidence: Evidence = {
    thin: parts[0],
    varying: varies ? { ...variation.flaws[0], mean: variation.mean } : undefined,
    own,
    wide,
    better,
    offer: offered && { ...offered, resolves: Boolean(resolving ?? (suspect && !wide ? untried : undefined)) },
  };
  return { ...worded(evidence), cells: cellsOf(model, flaws, own?.bracket?.gaps) };
}
