// Snapshot spaces: the local functions among which modes are sought (Efendiev, Galvis and Hou 2013, section 2.2.1).

import { solveSystem } from "../../linalg/cholesky";
import { connectedPieces, type ElementMatrix, entrywise } from "../../linalg/elements";
import { type Matrix, pickColumns, pickRows, positionsOf, rowRange, sideBySide, zeros } from "../../linalg/matrix";
import { normalDraw, seededRandom } from "../../linalg/random";
import { pointOf } from "../../mesh/mesh";
import { naturalStiffness, stiffness } from "../../physics/operator";
import { perObject } from "../../runtime/recent";
import type { Task } from "../../runtime/runner";
import { extension } from "../../solvers/direct";
import type { Oversampled } from "../oversampling/cut-out";
import { zeroedAt } from "../patches/extension";
import { GluedPatch, type Patch } from "../patches/patch";
import { firstColumns, unitColumns } from "./step";

/** Harmonic functions on an oversampled patch, for random data on its outline or else for all data. */
interface OversampledSnapshots extends Pick<Oversampled, "patch" | "maps"> {
  kind: "oversampled";
  random?: { count: number; seed: number };
}

/** A recipe for snapshots. The many functions themselves are made where they are used, and are never stored. */
export type Snapshots =
  | { kind: "constant" | "harmonic" | "flux" }
  | OversampledSnapshots
  /** The first `count` of some independent functions on the patch. */
  | { kind: "given"; functions: Matrix; count: number }
  /** The constants, and some columns of global functions, of which `parts` has each coarse cell's rows. */
  | { kind: "restricted"; parts: Matrix[]; columns: Int32Array };

/** Each cell lies in several neighbourhoods, which share its matrix. */
const [sharedNatural, sharedStiffness] = [perObject(naturalStiffness), perObject(stiffness)];

/** A patch's Dirichlet unknowns and stiffness. With `natural` it ignores the problem's boundary conditions. */
export function localProblem(domain: GluedPatch, natural: boolean): { roles: Uint8Array; stiffness: ElementMatrix } {
  return {
    roles: natural ? new Uint8Array(domain.size) : domain.dirichletRoles(),
    stiffness: domain.join(natural ? sharedNatural : sharedStiffness),
  };
}

/** A column for each component, which is 1 in that component at the given unknowns. */
function constantsAt({ size, components }: GluedPatch, unknowns: Iterable<number> = Array(size).keys()): Matrix {
  const values = zeros(size, components);
  for (const unknown of unknowns) values.data[unknown * components + (unknown % components)] = 1;
  return values;
}

/** The constants, and then normal random values in one component at a time (Wang 2018, section 3.1.3). */
function randomAt(domain: GluedPatch, unknowns: Int32Array, count: number, seed: number): Matrix {
  const random = seededRandom(seed);
  const values = zeros(domain.size, count * domain.components);
  for (let k = 0; k < values.columns; k++) {
    for (const unknown of unknowns.filter((unknown) => (unknown - k) % domain.components === 0))
      values.data[unknown * values.columns + k] = normalDraw(random);
  }
  return sideBySide([constantsAt(domain, unknowns), values]);
}

/** Each coordinate in each component, at the given unknowns of a patch with one mesh. */
function coordinatesAt({ size, components, operators: [{ mesh }] }: GluedPatch, unknowns: Int32Array): Matrix {
  const values = zeros(size, mesh.dimension * components);
  for (const unknown of unknowns) {
    const point = pointOf(mesh, Math.floor(unknown / components));
    values.data.set(point, unknown * values.columns + mesh.dimension * (unknown % components));
  }
  return values;
}

/** Solves a local problem for data on the free unknowns of its outline, and gives a column for each solution. */
type OutlineSolve = (outline: Int32Array, problem: ReturnType<typeof localProblem>) => Matrix;

/** Snapshots from data on the outline. Those never reach a piece that holes cut off, so each such piece gets its constants. */
function fromOutline(domain: GluedPatch, natural: boolean, solve: OutlineSolve, flags = domain.outline()): Matrix {
  const problem = localProblem(domain, natural);
  const outline = positionsOf(flags, 1).filter((unknown) => !problem.roles[unknown]);
  const functions = outline.length ? solve(outline, problem) : zeros(domain.size, 0);
  const { count, piece } = connectedPieces(domain.pattern);
  const reached = new Set(piece.filter((_, unknown) => problem.roles[unknown] || flags[unknown]));
  const islands = [...Array(count).keys()].filter((id) => !reached.has(id));
  if (!islands.length) return functions;
  return sideBySide([functions, ...islands.map((id) => constantsAt(domain, positionsOf(piece, id)))]);
}

/** The harmonic extensions of some values on the outline, by default of a 1 at each of its unknowns. */
const extending =
  (domain: GluedPatch, dataAt = (outline: Int32Array) => unitColumns(domain.size, outline)): OutlineSolve =>
  (outline, { roles, stiffness }) => {
    for (const unknown of outline) roles[unknown] = 1;
    return extension(domain.plan(roles), stiffness, dataAt(outline));
  };

/** A spring of this share of the stiffness on the outline fixes the constant or the rigid motion that fluxes leave open. */
const SPRING = 1e-7;

/** The solutions for a unit flux at one unknown of the outline, less its mean. An even flux gives the constant. */
const unitFluxes =
  (domain: GluedPatch): OutlineSolve =>
  (outline, { roles, stiffness }) => {
    const loads = unitColumns(domain.size, outline);
    for (const [k, source] of outline.entries()) {
      const alike = outline.filter((unknown) => unknown % domain.components === source % domain.components);
      for (const unknown of alike) {
        const at = unknown * loads.columns + k;
        loads.data[at] = source === alike[0] ? SPRING : loads.data[at] - 1 / alike.length;
      }
    }
    const onOutline = new Set(outline);
    const sprung = entrywise(stiffness, (i, j) => (i === j && onOutline.has(i) ? 1 + SPRING : 1));
    return solveSystem(domain.plan(roles), sprung, loads);
  };

/**
 * The snapshots on the whole oversampled patch, and the rows that restrict them to `domain`. With `smoothSides`, the
 * parts of the outline that lie on the problem's boundary get only linear data.
 */
export function oversampledSnapshots(
  domain: GluedPatch,
  { patch, maps, random }: OversampledSnapshots,
  natural: boolean,
  smoothSides = false,
) {
  const wider = new GluedPatch(patch);
  const rows = new Int32Array(domain.size);
  for (const [k, map] of domain.maps.entries()) for (const [i, row] of map.entries()) rows[row] = maps[k][i];
  const rough = extending(wider, random && ((outline) => randomAt(wider, outline, random.count, random.seed)));
  const linear = extending(wider, (outline) => coordinatesAt(wider, outline));
  const outer = wider.outer();
  const functions =
    smoothSides && wider.outline().some((flag, unknown) => flag && !outer[unknown])
      ? sideBySide([fromOutline(wider, natural, rough, outer), fromOutline(wider, natural, linear)])
      : fromOutline(wider, natural, rough);
  return { wider, functions, rows };
}

/** The snapshots as columns, which may depend on each other. */
export function snapshotsOn(domain: GluedPatch, snapshots: Snapshots, natural: boolean): Matrix {
  const constrained = (functions: Matrix) => (natural ? functions : zeroedAt(functions, domain.dirichletRoles()));
  switch (snapshots.kind) {
    case "constant":
      return constantsAt(domain);
    case "harmonic":
      return fromOutline(domain, natural, extending(domain));
    case "flux":
      return fromOutline(domain, natural, unitFluxes(domain));
    case "given":
      return constrained(firstColumns(snapshots.functions, snapshots.count));
    case "restricted": {
      const values = zeros(domain.size, snapshots.parts[0].columns);
      for (const [k, part] of snapshots.parts.entries())
        for (const [i, row] of domain.maps[k].entries())
          values.data.set(rowRange(part, i, i + 1).data, row * part.columns);
      return constrained(sideBySide([constantsAt(domain), pickColumns(values, [...snapshots.columns])]));
    }
    case "oversampled": {
      const { functions, rows } = oversampledSnapshots(domain, snapshots, natural);
      return pickRows(functions, rows);
    }
  }
}

/** One site's snapshots, for the inspector. */
export const snapshotTask: Task<{ patch: Patch; snapshots: Snapshots; natural: boolean }, Matrix> = {
  name: "snapshots",
  label: "Snapshots",
  run: ({ patch, snapshots, natural }) => snapshotsOn(new GluedPatch(patch), snapshots, natural),
};
