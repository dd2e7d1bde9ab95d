// The causes that only a problem in time has. They hold for every method, whose own causes are those of its basis.

import { equationFor } from "../../equations/equation";
import { extremes, sum } from "../../linalg/matrix";
import { partOf } from "../../mesh/partition";
import type { Outcome } from "../../multiscale/method";
import { type Cause, type ErrorEstimate, type Explanation, INACCURATE } from "../../multiscale/verdict";
import type { ModelCell } from "../../physics/model";
import { type Time, timeOf } from "../../physics/posed";
import { initialField } from "../../solvers/stepping/time";
import type { Part, Parts } from "../solving";

const FROZEN: Cause = {
  verdict: "frozen-basis",
  title: "The medium has moved away from the basis.",
  message: "The basis was built once, for the medium at t = 0. It still bends where the features were then.",
  fixes: [
    { label: "Use a space-time basis", method: { type: "spacetime", modes: 12, nodes: "all" } },
    {
      label: "Use an enriched space-time basis",
      method: { type: "spacetime", modes: 12, nodes: "all", enrich: "uniform" },
    },
  ],
};

const STEP: Cause = {
  verdict: "boundary-step",
  title: "The basis cannot follow a step in the boundary data.",
  message:
    "The boundary values differ from the initial ones. The front that this starts is still thinner than a coarse cell, and the basis has only broader shapes.",
  fixes: [],
};

const INITIAL: Cause = {
  verdict: "initial-data",
  title: "The basis cannot follow the initial data.",
  message:
    "The initial values have not yet evened out within these coarse cells. The basis knows the medium, but nothing of those values.",
  fixes: [],
};

const THERMAL: Cause = {
  verdict: "thermal-load",
  title: "The basis cannot follow the thermal expansion.",
  message:
    "The temperature's gradient loads the inside of every coarse cell, and the basis was built for a body without that load.",
  fixes: [],
};

/** A cell has not evened out if κT/(cH²) is below this somewhere in it. Its slowest mode then keeps a tenth of its size or more. */
const SLOW = 0.25;

function isSlow({ operator: { kappa, capacity } }: ModelCell, { model }: Part, { endTime }: Time): boolean {
  const diffusivities = kappa.map((value, c) => value / (capacity?.[c] ?? 1));
  return extremes(diffusivities)[0] * endTime < SLOW * Math.min(...model.partition.coarse.cellSize) ** 2;
}

/** Differences below this share of the data's range are rounding, or the tail of a pulse. */
const NOTICEABLE = 0.01;

/** The cause that lies in the start of the run, if the start is not smooth and steady, and whether the error bears it out. */
function roughStart(part: Part, time: Time, { squares }: ErrorEstimate) {
  const { model, loads } = part;
  const initial = initialField(model, loads);
  const [low, high] = extremes(initial);
  const least = NOTICEABLE * Math.max(high - low, ...extremes(loads.dirichlet).map(Math.abs), Math.abs(high));
  const hasStep = (cell: ModelCell) => {
    const [own, given] = [partOf(initial, cell), partOf(loads.dirichlet, cell)];
    return cell.operator.fixed.some((fixed, i) => fixed && Math.abs(own[i] - given[i]) > least);
  };
  const holdMost = (isIn: (cell: ModelCell) => boolean) =>
    2 * sum(model.cells.map((cell, id) => (squares[id] > 0 && isIn(cell) ? squares[id] : 0))) > sum(squares);
  const varies = high - low > least;
  const cause = holdMost(hasStep) || (!varies && model.cells.some(hasStep)) ? STEP : varies ? INITIAL : undefined;
  return cause && { cause, borneOut: holdMost((cell) => isSlow(cell, part, time)) };
}

/** A method's explanation, with the causes in time around its own. */
export function inTime(parts: Parts, outcome: Outcome, found: ErrorEstimate, own: Explanation): Explanation {
  const heat = parts[1] ?? parts[0];
  const { problem } = heat.loads.scene;
  // These causes rest on diffusion by κ. In transport κ is a permeability, which evens nothing out.
  const time = equationFor(problem).kind === "nodal" && timeOf(problem);
  // A method that solves each step afresh treats the last level as a source.
  if (!time || outcome.lastStep || found.error <= INACCURATE) return own;
  const frozen = outcome.warnings.some(({ code }) => code === FROZEN.verdict) ? [FROZEN] : [];
  const start = roughStart(heat, time, found);
  const first = start?.borneOut ? [start.cause] : [];
  return { ...own, causes: [...frozen, ...first, ...own.causes, ...(parts[1] ? [THERMAL] : [])] };
}
