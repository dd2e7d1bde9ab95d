// A two-level multiplicative Schwarz preconditioner (Toselli and Widlund 2005, chapter 3). It solves exactly in small
// boxes, so it also serves where multigrid does not: for several components, for advection and for waves.
import type { Pause } from "../cholesky";
import { type ElementMatrix, largestElement, stored, written } from "../elements";
import { residentLu } from "../lu";
import { addScaled, asColumn, type Matrix, minus, pickRows, positionsOf } from "../matrix";
import { analyse, FIXED, FREE, type Plan } from "../plan";
import { ResidentFactor } from "../resident-factor";
import { runPausing, Workspace } from "../workspace";
import { aggregateSpace, galerkinMatrix, prolonged, restricted } from "./aggregates";
import { boxesOf, centresOf, type Placement, walledIn } from "./boxes";

/** A matrix with a cheap approximation of its inverse. Both give new arrays, which are zero at the held unknowns. */
export interface Preconditioned {
  multiply(x: Float64Array): Float64Array;
  precondition(residual: Float64Array): Float64Array;
  /** Hands its heap on to other work. It must not be used again. */
  release(): void;
}

/**
 * The elements in a box of the local solves, and in one of the coarse functions. Waves converge slowly unless the local
 * solves reach further and the coarse functions follow them closely.
 */
const BOXES = { definite: { local: 36, coarse: 36 }, other: { local: 256, coarse: 16 } };

async function inverseOn(space: Workspace, plan: Plan, matrix: ElementMatrix, definite: boolean, pause: Pause) {
  let solve: (load: Matrix) => Matrix;
  if (definite) {
    const factor = await runPausing(new ResidentFactor(space, plan.layout).eliminate(plan, matrix), pause);
    solve = (load) => factor.substitute(load, ["forward", "backward"]);
  } else ({ solve } = await runPausing(residentLu(space, plan, matrix), pause));
  return (load: Float64Array) => space.borrowing(() => solve(asColumn(load)).data);
}

/** The preconditioner is symmetric if the matrix is `definite`, as conjugate gradients need. */
export async function schwarz(
  given: ElementMatrix,
  roles: Uint8Array,
  placement: Placement,
  definite: boolean,
  pause: Pause,
): Promise<Preconditioned> {
  const [space, entries, { pattern, stencils }] = [Workspace.acquire(), stored(given), given];
  const [matrix, centres] = [{ ...written(entries), stencils }, centresOf(pattern, placement)];

  const widthOf = (level: "local" | "coarse") =>
    Math.round(BOXES[definite ? "definite" : "other"][level] ** (1 / placement.dimension));

  // The second set of boxes has its middles on the first's corners. It also takes the points where their walls cross.
  const [first, shifted] = [0, widthOf("local") / 2].map((shift) =>
    walledIn(pattern, roles, boxesOf(placement, widthOf("local"), shift)),
  );
  const second = shifted.map((role, i) => (first[i] === FREE ? role : roles[i]));
  const local: ((load: Float64Array) => Float64Array)[] = [];
  for (const own of [first, second])
    local.push(await inverseOn(space, analyse(pattern, centres, own), matrix, definite, pause));

  const boxes = boxesOf(placement, widthOf("coarse"));
  const functions = aggregateSpace(entries, roles, boxes, placement);
  const { matrix: small, members } = galerkinMatrix(entries, functions, boxes);
  const placed = pickRows({ rows: pattern.starts.length - 1, columns: placement.dimension, data: centres }, members);
  const plan = analyse(small.pattern, placed.data, functions.roles);
  const inverse = await inverseOn(space, plan, written(small), definite, pause);
  const coarse = (load: Float64Array) => prolonged(functions, inverse(restricted(functions, load)));

  const elements = [
    pattern.starts.length - 1,
    space.putInts(pattern.starts),
    space.putInts(pattern.unknowns),
    space.put(entries.values),
  ];
  const [scratch, held] = [space.allocate(largestElement(pattern)), positionsOf(roles, FIXED)];
  /** b − Ax */
  const residualOf = (b: Float64Array, x: Float64Array) =>
    space.borrowing(() => {
      const at = space.put(b);
      space.kernels.subtractElements(...elements, space.put(x), at, scratch);
      const residual = space.take(at, b.length);
      for (const unknown of held) residual[unknown] = 0;
      return residual;
    });
  const nothing = new Float64Array(roles.length);
  // A symmetric cycle must end as it began. Adding up the two solves in its middle saves doing either twice.
  const middle = (load: Float64Array) => addScaled(coarse(load), 1, local[1](load));
  const [start, ...rest] = definite ? [local[0], middle, local[0]] : [coarse, ...local];
  return {
    multiply: (x) => minus(nothing, residualOf(nothing, x)),
    precondition: (residual) =>
      rest.reduce((x, solve) => addScaled(x, 1, solve(residualOf(residual, x))), start(residual)),
    release: () => space.release(),
  };
}
