// Space-time GMsFEM for transport: the coarse system RᵀAR, which couples each cell to its upwind neighbours.

import { unknownsAt } from "../../fem/components";
import { multiplyTransposed } from "../../linalg/dense";
import { stored } from "../../linalg/elements";
import { groupsBy } from "../../linalg/lists";
import { type Matrix, pickRows } from "../../linalg/matrix";
import { independentPart } from "../../linalg/ritz";
import { labelsIn } from "../../mesh/partition";
import { type CoarseSystem, correctionFor, petrovGalerkinSystem } from "../../multiscale/coarse-system";
import type { Solver } from "../../multiscale/method";
import { type FunctionSet, nodalSpace } from "../../multiscale/space";
import type { InterfaceTerm } from "../../physics/dg/interfaces";
import type { Context } from "../../solvers/context";
import { applySlab, slabMatrix, slabModel } from "../../solvers/stepping/slab";
import { marchTransport, singularSlab } from "../../solvers/transport/slabs/march";
import { onSides, openSides, transportForm } from "../../solvers/transport/slabs/operator";
import { formOf, levelsOf, type Timing, throughout, unknownsAtLevels } from "../../solvers/transport/slabs/timing";
import { cellFlowMesh, cellFunctions, type Setting, settingOf } from "./basis";
import { explainFilms } from "./causes";
import { inspectCell } from "./inspect";
import type { SlabTransportOptions } from "./options";

/** The interface terms −∫∫|v·n|uw, with u upwind and w downwind. An edge that the flow crosses both ways has two. */
function upwindTerms({ model, whole }: Setting, timing: Timing): InterfaceTerm[] {
  const labels = labelsIn(model.partition);
  const crossed = openSides(whole).filter(
    ({ flux, cell, other }) => flux > 0 && other >= 0 && labels[cell] !== labels[other],
  );
  return groupsBy(crossed, ({ cell, other }) => `${labels[cell]} ${labels[other]}`).map((sides) => {
    const cells = [labels[sides[0].cell], labels[sides[0].other]];
    const rows = (["nodes", "facing"] as const).map((name, k) => {
      const nodes = sides.flatMap((side) => side[name].map((node) => node - model.cells[cells[k]].offset));
      return [...unknownsAt(Int32Array.from(nodes), levelsOf(timing))];
    });
    const pair = (k: number) => [2 * k, 2 * k + 1];
    const own = sides.map(({ flux }, k) => ({ flux, nodes: pair(k), facing: pair(sides.length + k) }));
    const received = onSides(4 * sides.length, own, (flux) => [0, 0, -flux, 0]);
    return { cells, rows, matrix: stored(slabMatrix(formOf(timing, throughout(timing, received)))) };
  });
}

/** The factored system of a slab. A shorter last slab uses the first levels of the same functions. */
async function slabSystem(setting: Setting, timing: Timing, context: Context): Promise<CoarseSystem> {
  const { functions } = await context.cached(cellFunctions, setting, context);
  const { model } = setting;
  const levels = Array.from({ length: levelsOf(timing) }, (_, level) => level);
  const [sets, elements]: [FunctionSet[], Matrix[]] = [[], []];
  for (const [id, cell] of model.cells.entries()) {
    const rows = unknownsAtLevels([...cell.nodes.keys()], levelsOf(setting.timing), levels);
    const { basis } = independentPart(pickRows(functions[id], rows));
    sets.push({ cells: [id], values: basis });
    const form = transportForm(cellFlowMesh(setting, cell), timing);
    elements.push(basis.columns ? multiplyTransposed(basis, applySlab(form, basis)) : basis);
    await context.pause();
  }
  const levelled = { ...slabModel(model, levels.length - 1), interfaceTerms: upwindTerms(setting, timing) };
  const space = nodalSpace(levelled, sets);
  const system = await petrovGalerkinSystem(space, space, context, elements);
  if (system.factor.dropped) throw singularSlab();
  return system;
}

export const slabTransportSolver: Solver<SlabTransportOptions> = {
  async solve(model, _, options, context) {
    const setting = await settingOf(model, options, context);
    const { leftOut } = await context.cached(cellFunctions, setting, context);
    let dofs = 0;
    const state = await marchTransport(model, setting.timing, context, async (timing) => {
      const system = await context.cached(slabSystem, setting, timing, context);
      dofs ||= system.trial.size;
      return (load) => correctionFor(system, load).field;
    });
    const numbers = leftOut === undefined ? undefined : { basis: { firstLeftOut: leftOut } };
    return { ...state, dofs, warnings: [], numbers, explain: (found) => explainFilms(model, options, found) };
  },
  inspect: async (model, _, id, options, context) => inspectCell(await settingOf(model, options, context), id, context),
};
