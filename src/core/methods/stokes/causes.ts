// Why a multiscale Stokes flow is far off, and which options may mend it.

import type { Driving } from "../../equations/stokes/driving";
import { blame, type Suspect } from "../../estimators/causes/blame";
import { holdsHole } from "../../estimators/causes/cells";
import { beside, crossingsOf } from "../../estimators/causes/crossings";
import type { ErrorEstimate, Explanation, Fix } from "../../multiscale/verdict";
import type { Model, ModelCell } from "../../physics/model";
import { counted } from "../../scene/wording";
import { degreesOf } from "./crouzeix-raviart";
import type { CrOptions, FlowGmsfemOptions } from "./options";

/** A force whose circulation round a cell is below this share of its size there is a gradient, which the pressure takes up. */
const IRROTATIONAL = 1e-3;

function stirs({ partition }: Model, { force: [fx, fy] }: Driving, { origin: [x, y] }: ModelCell): boolean {
  const [width, height] = partition.coarse.cellSize;
  const along = [
    width * fx(x + width / 2, y),
    height * fy(x + width, y + height / 2),
    -width * fx(x + width / 2, y + height),
    -height * fy(x, y + height / 2),
  ];
  return Math.abs(along.reduce((a, b) => a + b)) > IRROTATIONAL * Math.hypot(...along);
}

export function explainMoments(model: Model, driving: Driving, options: CrOptions, found: ErrorEstimate): Explanation {
  const { normal, tangential, cell } = degreesOf(options);
  const tilts = normal ? [] : [{ label: "Add the normal tilt (CR3)", method: { weights: "cr3" } }];
  const orders = [1, 2].map((more) => Math.max(1, normal) + more * more);
  const higher = orders.map((order) => ({
    label: `Use moments of order ${order}`,
    method: { weights: "high", order },
  }));
  const moments = `Neighbouring cells agree only in ${counted(normal + tangential + 2, "moment")} of the velocity on each edge`;
  const few = { verdict: "too-few-moments", fixes: [...tilts, ...higher] };
  const crossings = crossingsOf(model);
  const suspects: Suspect[] = [
    {
      ...few,
      title: "Too few moments on edges that obstacles cut.",
      message: `The flow passes such an edge in jets between the obstacles. ${moments}, which cannot place the jets.`,
      ...beside(model, (edge) => crossings[edge] === "hole"),
    },
    {
      verdict: "force-inside-cells",
      title: "The basis does not answer the force.",
      message: "The force stirs the fluid within each cell, but the local flows are driven from the edges alone.",
      fixes: higher,
      isIn: (id) => cell < 0 && stirs(model, driving, model.cells[id]),
    },
    {
      ...few,
      title: "Too few moments on the edges.",
      message: `${moments}. The flow varies more than that along them, so it jumps from cell to cell.`,
    },
  ];
  return { causes: blame(model, found, { squares: found.squares, suspects }) };
}

export function explainFlowModes(model: Model, options: FlowGmsfemOptions, found: ErrorEstimate): Explanation {
  const { modes, snapshots, eigenproblem, coupling, enrich, iterations } = options;
  // A count would take automatic snapshots back from the wider domain, so they are named with it.
  const named = eigenproblem === "wider" && { snapshots, eigenproblem };
  const more: Fix = { label: `Use ${2 * modes} modes`, method: { modes: 2 * modes, ...named } };
  const online: Fix =
    enrich === "none"
      ? { label: "Enrich online once", method: { enrich: "uniform", iterations: 1 } }
      : { label: `Enrich ${counted(2 * iterations + 1, "time")}`, method: { iterations: 2 * iterations + 1 } };
  const few = { verdict: "too-few-modes", fixes: coupling === "dg" ? [more] : [online, more] };
  const kept = `${counted(modes, "mode")} for each ${coupling === "dg" ? "cell" : "node and edge"}`;
  const suspects: Suspect[] = [
    {
      ...few,
      title: "Too few modes for the ways round the obstacles.",
      message: `Each gap between obstacles carries a flow of its own, and ${kept} cannot set them all.`,
      isIn: (id) => holdsHole(model.cells[id]),
    },
    {
      ...few,
      title: "Too few modes for this flow.",
      message: `The slowest local flows are smooth, and ${kept} cannot follow one that turns within a cell.`,
    },
  ];
  return { causes: blame(model, found, { squares: found.squares, suspects }) };
}
