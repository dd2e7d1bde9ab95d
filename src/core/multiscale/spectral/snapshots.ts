// Snapshot spaces: the local functions among which modes are sought (Efendiev, Galvis and Hou 2013, section 2.2.1).
import { solveSystem } from "../../linalg/cholesky";
import { apply, connectedPieces, type ElementMatrix, entrywise } from "../../linalg/elements";
import { addScaled, type Matrix, pickRows, positionsOf, sideBySide, zeros } from "../../linalg/matrix";
import { normalDraw, seededRandom } from "../../linalg/random";
import { naturalStiffness, stiffness } from "../../physics/operator";
import type { Task } from "../../runtime/runner";
import type { Wider } from "../oversampling/widened";
import { zeroedAt } from "../patches/extension";
import { type Member, Neighbourhood } from "../patches/patch";

/** A recipe, and not its many functions: those are made where they are used, and never stored. */
export type Snapshots =
  | { kind: "constant" | "harmonic" | "flux" }
  | { kind: "oversampled"; wider: Wider }
  | { kind: "randomized"; wider: Wider; count: number; seed: number }
  /** `independent` promises a basis that needs no filtering. */
  | { kind: "given"; functions: Matrix; independent?: boolean };

/** A local problem, which with `natural` ignores the problem's boundary conditions. */
export function localProblem(domain: Neighbourhood, natural: boolean): { roles: Uint8Array; stiffness: ElementMatrix } {
  return {
    roles: natural ? new Uint8Array(domain.size) : domain.holdFixed(),
    stiffness: domain.join(natural ? naturalStiffness : stiffness),
  };
}

/** A column per component, which is 1 in it at the given unknowns. */
function constantsAt({ size, components }: Neighbourhood, unknowns: Iterable<number>): Matrix {
  const values = zeros(size, components);
  for (const unknown of unknowns) values.data[unknown * components + (unknown % components)] = 1;
  return values;
}

export const constantsOn = (domain: Neighbourhood): Matrix => constantsAt(domain, Array(domain.size).keys());

function unitsAt({ size }: Neighbourhood, unknowns: Int32Array): Matrix {
  const values = zeros(size, unknowns.length);
  for (const [k, unknown] of unknowns.entries()) values.data[unknown * unknowns.length + k] = 1;
  return values;
}

/** Normal random values on the outline, in one component at a time (Wang 2018, section 3.1.3), and the constants. */
function randomAt(domain: Neighbourhood, unknowns: Int32Array, count: number, seed: number): Matrix {
  const random = seededRandom(seed);
  const values = zeros(domain.size, count * domain.components);
  for (let k = 0; k < values.columns; k++) {
    for (const unknown of unknowns.filter((unknown) => (unknown - k) % domain.components === 0))
      values.data[unknown * values.columns + k] = normalDraw(random);
  }
  return sideBySide([constantsAt(domain, unknowns), values]);
}

const freeAmong = (flags: Uint8Array, roles: Uint8Array) => positionsOf(flags, 1).filter((unknown) => !roles[unknown]);

/** Data on the outline never reach a piece that holes cut off from it, so each such piece gets its constants. */
function withIslands(domain: Neighbourhood, roles: Uint8Array, outline: Int32Array, functions: Matrix): Matrix {
  const { count, piece } = connectedPieces(domain.pattern);
  const reached = new Set(piece.filter((_, unknown) => roles[unknown]));
  for (const unknown of outline) reached.add(piece[unknown]);
  const islands = [...Array(count).keys()].filter((id) => !reached.has(id));
  if (!islands.length) return functions;
  return sideBySide([functions, ...islands.map((id) => constantsAt(domain, positionsOf(piece, id)))]);
}

/** Solutions of the local problem with each column of data on the outline. */
function harmonic(
  domain: Neighbourhood,
  natural: boolean,
  dataAt: (outline: Int32Array) => Matrix,
  flags = domain.outline(),
): Matrix {
  const { roles, stiffness } = localProblem(domain, natural);
  const outline = freeAmong(flags, roles);
  if (!outline.length) return withIslands(domain, roles, outline, zeros(domain.size, 0));
  const values = dataAt(outline);
  for (const unknown of outline) roles[unknown] = 1;
  addScaled(values.data, -1, solveSystem(domain.plan(roles), stiffness, apply(stiffness, values)).data);
  return withIslands(domain, roles, outline, values);
}

/** A spring of this share of the stiffness on the outline picks the constant or the rigid motion that fluxes leave open. */
const SPRING = 1e-7;

/** Solutions with a unit flux at one unknown of the outline, less its mean. An even flux gives the constant. */
function fluxes(domain: Neighbourhood, natural: boolean): Matrix {
  const { roles, stiffness } = localProblem(domain, natural);
  const outline = freeAmong(domain.outline(), roles);
  if (!outline.length) return withIslands(domain, roles, outline, zeros(domain.size, 0));
  const loads = unitsAt(domain, outline);
  const onOutline = new Set(outline);
  for (const [k, source] of outline.entries()) {
    const alike = outline.filter((unknown) => unknown % domain.components === source % domain.components);
    for (const unknown of alike) {
      const at = unknown * loads.columns + k;
      loads.data[at] = source === alike[0] ? SPRING : loads.data[at] - 1 / alike.length;
    }
  }
  const held = entrywise(stiffness, (i, j) => (i === j && onOutline.has(i) ? 1 + SPRING : 1));
  return withIslands(domain, roles, outline, solveSystem(domain.plan(roles), held, loads));
}

/** The values x and y on the outline, in each component. */
function slopesAt({ size, components, members }: Neighbourhood, unknowns: Int32Array): Matrix {
  const { points } = members[0].operator.mesh;
  const values = zeros(size, 2 * components);
  for (const unknown of unknowns) {
    const node = Math.floor(unknown / components);
    values.data.set(points.subarray(2 * node, 2 * node + 2), unknown * values.columns + 2 * (unknown % components));
  }
  return values;
}

/**
 * Functions on the wider problem, and the rows of those that belong to the domain. With `smoothSides`, the sides of
 * the whole domain get linear data alone.
 */
export function widerSnapshots(
  domain: Neighbourhood,
  snapshots: Extract<Snapshots, { wider: Wider }>,
  natural: boolean,
  smoothSides = false,
) {
  const { member, maps } = snapshots.wider;
  const wider = new Neighbourhood([member]);
  const rows = new Int32Array(domain.size);
  for (const [k, map] of domain.maps.entries()) for (const [i, row] of map.entries()) rows[row] = maps[k][i];
  const dataAt = (outline: Int32Array) =>
    snapshots.kind === "randomized"
      ? randomAt(wider, outline, snapshots.count, snapshots.seed)
      : unitsAt(wider, outline);
  const outer = wider.outer();
  const functions =
    smoothSides && wider.outline().some((flag, unknown) => flag && !outer[unknown])
      ? sideBySide([
          harmonic(wider, natural, dataAt, outer),
          harmonic(wider, natural, (outline) => slopesAt(wider, outline)),
        ])
      : harmonic(wider, natural, dataAt);
  return { wider, functions, rows };
}

/** A column each. They may depend on each other. */
export function snapshotsOn(domain: Neighbourhood, snapshots: Snapshots, natural: boolean): Matrix {
  switch (snapshots.kind) {
    case "constant":
      return constantsOn(domain);
    case "harmonic":
      return harmonic(domain, natural, (outline) => unitsAt(domain, outline));
    case "flux":
      return fluxes(domain, natural);
    case "given":
      return natural ? snapshots.functions : zeroedAt(snapshots.functions, domain.holdFixed());
    default: {
      const { functions, rows } = widerSnapshots(domain, snapshots, natural);
      return pickRows(functions, rows);
    }
  }
}

export const snapshotTask: Task<{ members: Member[]; snapshots: Snapshots; natural: boolean }, Matrix> = {
  name: "snapshots",
  label: "Snapshots",
  run: ({ members, snapshots, natural }) => snapshotsOn(new Neighbourhood(members), snapshots, natural),
};
