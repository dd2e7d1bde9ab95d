import { hashOf } from "../../linalg/hash";
import { identity, sliceColumns, stacked, zeros } from "../../linalg/matrix";
import type { Model } from "../../problems/model";
import { Refusal, type Warning } from "../../scene/refusal";
import { counted } from "../../scene/wording";
import type { Context } from "../context";
import { skeletonRoles } from "../local/condensed-cell";
import { linearHats, multiscaleHats } from "../local/extension";
import { findModes, type LocalModes, located, type ModeRule, modeWarnings } from "../local/modes";
import { memberOf } from "../local/neighbourhood";
import { type CellLoad, PatchSolver, placed } from "../local/patch-solver";
import type { CemOptions } from "./entry";
import { type CemCell, type CemMember, type CemSolution, cemCellTask, cemPatchTask } from "./tasks";

/** The auxiliary space and the condensed cells: all of CEM that does not depend on the layers. */
export interface Auxiliary {
  key: string;
  options: CemOptions;
  rule: ModeRule;
  /** One entry per cell that has any nodes, in both lists. */
  modes: LocalModes[];
  cells: CemCell[];
  patches: PatchSolver<CemMember, CemSolution>;
  warnings: Warning[];
}

export function auxiliarySpace(model: Model, options: CemOptions, context: Context): Promise<Auxiliary> {
  const key = hashOf(model.key, JSON.stringify({ ...options, layers: undefined }));
  return context.remember(`cem cells ${key}`, async () => {
    const hats =
      options.weight === "multiscale"
        ? await multiscaleHats(model, context)
        : options.weight === "hats"
          ? linearHats(model)
          : undefined;
    const rule: ModeRule = { site: "cell", options, natural: options.eigenBoundary === "natural", hats, spare: 0 };
    const found = await findModes(model, rule, context);
    const relaxed = options.form === "relaxed";
    const requests = found.map(({ id, key, kept, spectrum, weights }) => {
      const roles = skeletonRoles(model.cells[id], model);
      return {
        key: hashOf(key, roles, `${kept} ${relaxed}`),
        input: () => ({
          member: memberOf(model.cells[id]),
          roles,
          weight: weights[0],
          modes: sliceColumns(spectrum.vectors, 0, kept),
          relaxed,
        }),
      };
    });
    const cells = await context.map(cemCellTask, requests);
    const prepared = cells.map(({ condensed, t, d, w }, k) => {
      const { id } = found[k];
      return { id, key: requests[k].key, condensed, member: { ...placed(model, id, condensed, t), d, w } };
    });
    const modes = found.map((local, k) => ({
      ...local,
      kept: cells[k].d.rows,
      leftOut: local.spectrum.values[cells[k].d.rows] ?? Infinity,
    }));
    const warnings = [
      ...modeWarnings(found, rule),
      ...constraintWarnings(
        modes.filter(({ kept }, k) => kept < found[k].kept),
        modes,
      ),
    ];
    return { key, options, rule, modes, cells, patches: new PatchSolver(model, prepared, cemPatchTask), warnings };
  });
}

function constraintWarnings(capped: LocalModes[], all: LocalModes[]): Warning[] {
  if (!capped.length) return [];
  if (all.every(({ kept }) => kept === 0)) {
    throw new Refusal(
      "the constrained form needs fine nodes inside the coarse cells. Refine the mesh, or use the relaxed form.",
      ["method", "form"],
    );
  }
  const message = `At ${counted(capped.length, "coarse cell")}, first (${capped[0].place.join(", ")}), the interior has too few nodes to meet every constraint, so fewer modes are kept. The relaxed form has no such limit.`;
  return [{ code: "modes-capped", message, ...located("cell", capped) }];
}

/** No load on the skeleton, and e = each unit vector of the cell's modes. */
export function basisLoad({ patches }: Auxiliary, cell: number): CellLoad {
  const { w } = patches.prepared[cell].member;
  return { cell, key: "basis", values: () => stacked(zeros(w.rows, w.columns), identity(w.columns)) };
}
