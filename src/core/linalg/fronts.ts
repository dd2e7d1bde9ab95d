// The loop over fronts that the multifrontal Cholesky and LU factorisations share.
import { type ElementMatrix, patternOf, putStencils } from "./elements";
import type { Matrix } from "./matrix";
import { analyse, type Plan } from "./plan";
import type { Kernel, Workspace } from "./workspace";

export interface Pivoting {
  /** An unknown whose pivot falls below this share of its diagonal entry is dropped: it solves to zero. */
  dropBelow: number;
  /** This share of the diagonal is added, so that rounding cannot make a semidefinite matrix indefinite. */
  lift: number;
}

/** The kernels in which Cholesky and LU differ. */
type Steps = Record<"openFront" | "addElement" | "addChild" | "eliminatePanel" | "closeFront", Kernel>;

/** The multiply-adds between two chances to pause: about ten milliseconds. */
export const WORK_PER_STEP = 4e7;
/** The cost of handling one matrix entry, in multiply-adds. */
export const ENTRY_WORK = 30;

/** Gives the kernels their scratch space. The diagonal is by rank, and ends up holding each pivot's share of it. */
export function beginFronts(
  space: Workspace,
  plan: Plan,
  { dropBelow, lift }: Pivoting,
  stackAt: number,
  valuesAt: number,
) {
  const { kernels } = space;
  const { rank, largestFront } = plan.layout;
  const diagonalAt = space.zeros(rank.length);
  const frontAt = space.allocate((largestFront + 4) ** 2);
  const packedAt = space.allocate((largestFront + 4) * kernels.PANEL.value);
  const positionAt = space.allocate(rank.length / 2);
  const localAt = space.allocate(Math.max(largestFront, plan.largestElement));
  kernels.beginFactor(frontAt, packedAt, diagonalAt, positionAt, localAt, stackAt, valuesAt, dropBelow, lift);
  return { frontAt, diagonalAt };
}

/** Assembles and eliminates each front in turn, and yields now and then. */
export function* eliminateFronts(
  space: Workspace,
  plan: Plan,
  { pattern, write, stencils }: ElementMatrix,
  bordersAt: number,
  steps: Steps,
): Generator<void> {
  const { kernels } = space;
  const { rank, pivotStarts, borderStarts } = plan.layout;
  const { starts } = pattern;
  const fronts = plan.children.length;
  const panel = kernels.PANEL.value;
  const unknownsAt = space.putInts(pattern.unknowns);
  const rankAt = space.putInts(rank);
  const elementAt = space.allocate(plan.largestElement ** 2);
  const [listAt, stencilsAt] = stencils ? [space.putInts(plan.elements), putStencils(space, stencils)] : [0, 0];

  const stack: number[] = [];
  let work = 0;
  for (let f = 0; f < fronts; f++) {
    const pivots = pivotStarts[f + 1] - pivotStarts[f];
    const border = borderStarts[f + 1] - borderStarts[f];
    steps.openFront(pivotStarts[f], pivots, bordersAt + 4 * borderStarts[f], border);
    const first = plan.elementStarts[f];
    const last = plan.elementStarts[f + 1];
    if (stencils && last > first) {
      kernels.addStencilElements(
        last - first,
        listAt + 4 * first,
        plan.largestElement,
        unknownsAt,
        rankAt,
        stencils.length,
        stencilsAt,
        elementAt,
      );
    }
    for (let k = first; k < last && !stencils; k++) {
      const e = plan.elements[k];
      const count = starts[e + 1] - starts[e];
      write(e, space.doubles, elementAt / 8);
      steps.addElement(count, unknownsAt + 4 * starts[e], rankAt, elementAt);
      work += ENTRY_WORK * count * count;
      if (work > WORK_PER_STEP) {
        work = 0;
        yield;
      }
    }
    for (let k = 0; k < plan.children[f]; k++) {
      const child = stack.pop() as number;
      steps.addChild(bordersAt + 4 * borderStarts[child], borderStarts[child + 1] - borderStarts[child]);
    }
    for (let start = 0; start < pivots; start += panel) {
      steps.eliminatePanel(start);
      work += (panel * (pivots + border - start) ** 2) / 2;
      if (work > WORK_PER_STEP) {
        work = 0;
        yield;
      }
    }
    steps.closeFront();
    stack.push(f);
  }
}

export function countPivots(pivotRatios: Float64Array): { dropped: number; smallestPivot: number } {
  let dropped = 0;
  let smallestPivot = 1;
  for (const ratio of pivotRatios) {
    if (ratio === 0) dropped++;
    else smallestPivot = Math.min(smallestPivot, ratio);
  }
  return { dropped, smallestPivot };
}

/** A dense matrix as a single front. */
export function asOneElement(a: Matrix): [Plan, ElementMatrix] {
  const pattern = patternOf(a.rows, [Array.from({ length: a.rows }, (_, i) => i)]);
  const matrix: ElementMatrix = { pattern, write: (_, out, offset) => out.set(a.data, offset) };
  return [analyse(pattern, new Float64Array(1)), matrix];
}
