import { hashOf } from "../../linalg/hash";
import { identity, sliceColumns, stacked, zeros } from "../../linalg/matrix";
import { CondensedFrame, skeletonRoles } from "../../multiscale/patches/condensed-cell";
import { linearHats, multiscaleHats } from "../../multiscale/patches/extension";
import { memberOf } from "../../multiscale/patches/patch";
import { type CellLoad, PatchSolver, placed } from "../../multiscale/patches/patch-solver";
import { findModes, type LocalModes, located, type ModeRule, modeWarnings } from "../../multiscale/spectral/modes";
import { checkPenalty } from "../../physics/dg/penalty";
import { type Model, modelWith, scalarModel } from "../../physics/model";
import { Refusal, type Warning } from "../../scene/refusal";
import { counted } from "../../scene/wording";
import type { Context } from "../../solvers/context";
import { JoinedFrame, type Joint, jointsOf, placedJoint } from "./joined";
import type { CemOptions } from "./options";
import { type CemCell, type CemMember, type CemSolution, cemCellTask, cemPatchTask } from "./tasks";
import { followingWave } from "./wave-ratio";
import { WaveFrame, withZeroImaginary } from "./waves";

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

/** The scalar model of a wave's modes, which know nothing of k; any other model as it is, without its penalty terms. */
export function modeModel(model: Model): Model {
  if (model.whole.wavenumber !== undefined) return scalarModel(model, true);
  return model.interfaceTerms ? modelWith(model, "modes", () => ({ penaltyTerms: undefined })) : model;
}

async function ruleFor(model: Model, options: CemOptions, context: Context): Promise<ModeRule> {
  const { weight, eigenBoundary } = options;
  const hats =
    weight === "multiscale"
      ? await multiscaleHats(scalarModel(model, true), context)
      : weight === "hats"
        ? linearHats(model)
        : undefined;
  // A clamped cell has no rigid motions, but one mode serves it far worse than three serve the others.
  const least = model.whole.lame ? 3 : 1;
  // The other weights have the units of κ over an area, as the penalty needs. Plain κ takes the domain's longer side as 1.
  const weightScale = options.weightScale / (weight === "kappa" ? Math.max(...model.grid.size) ** 2 : 1);
  const rule: ModeRule = {
    site: "cell",
    options: { ...options, weightScale },
    natural: eigenBoundary === "natural",
    hats,
    spare: 0,
    least,
  };
  return followingWave(model, rule, options.form === "relaxed");
}

function prepare(model: Model, local: Model, id: number, { condensed, t, d, w, damped }: CemCell, joint?: Joint) {
  const member = {
    ...(joint ? placedJoint(model, id, joint, condensed, t) : placed(local, id, condensed, t)),
    d,
    w,
    damped,
  };
  const plain = new CondensedFrame(condensed);
  const frame = joint
    ? new JoinedFrame(plain, model.cells[id].operator)
    : damped
      ? new WaveFrame(plain, damped)
      : plain;
  return { id, condensed, member, frame };
}

export function auxiliarySpace(model: Model, options: CemOptions, context: Context): Promise<Auxiliary> {
  const key = hashOf(model.key, JSON.stringify({ ...options, layers: undefined, corrector: undefined }));
  return context.remember(`cem cells ${key} ${options.corrector}`, async () => {
    const [local, rule] = [modeModel(model), await ruleFor(model, options, context)];
    const found = await findModes(local, rule, context);
    const relaxed = options.form === "relaxed";
    const waves = model.whole.wavenumber !== undefined;
    const joints = model.interfaceTerms && (await context.remember(`joints ${model.key}`, () => jointsOf(model)));
    const requests = found.map(({ id, key, kept, spectrum, weights }) => {
      const roles = skeletonRoles(local.cells[id], model);
      const joint = joints?.[id];
      const further = joint
        ? [model.cells[id].key, joint.matrix.pattern.unknowns, joint.matrix.values]
        : waves
          ? [model.cells[id].key]
          : [];
      return {
        key: hashOf(key, roles, `${kept} ${relaxed}`, ...further),
        input: () => ({
          member: memberOf((waves ? local : model).cells[id]),
          roles,
          weight: weights[0],
          modes: sliceColumns(spectrum.vectors, 0, kept),
          relaxed,
          joint,
          wave: waves ? model.cells[id].operator : undefined,
        }),
      };
    });
    const cells = await context.mapKeyed(cemCellTask, requests);
    for (const { condensed } of cells) checkPenalty(model.whole, condensed.factor.dropped - Number(model.pureNeumann));
    const prepared = found.map(({ id }, k) => ({
      ...prepare(model, local, id, cells[k], joints?.[id]),
      key: requests[k].key,
    }));
    const modes = found.map((local, k) => ({
      ...local,
      kept: cells[k].d.rows,
      leftOut: local.spectrum.values[cells[k].d.rows] ?? Infinity,
    }));
    const warnings = [
      ...modeWarnings(found, rule, model.whole.lame !== undefined),
      ...(model.whole.lame ? rigidWarnings(found, options) : []),
      ...constraintWarnings(
        modes.filter(({ kept }, k) => kept < found[k].kept),
        modes,
      ),
    ];
    return { key, options, rule, modes, cells, patches: new PatchSolver(model, prepared, cemPatchTask), warnings };
  });
}

/** Fewer than three modes would be an arbitrary part of the triple zero eigenvalue. */
function rigidWarnings(found: LocalModes[], { modes }: CemOptions): Warning[] {
  const few = modes === "auto" ? [] : found.filter(({ asked }) => asked < 3);
  if (!few.length) return [];
  const message = `An elastic cell has three rigid motions, and at ${counted(few.length, "coarse cell")} fewer modes are asked for. A cell that nothing holds keeps all three regardless. Ask for 3 modes or more.`;
  return [{ code: "too-few-modes", message, ...located("cell", few) }];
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
  const { w, damped } = patches.prepared[cell].member;
  const units = () => stacked(zeros(w.rows, w.columns), identity(w.columns));
  return { cell, key: "basis", values: damped ? () => withZeroImaginary(units()) : units };
}
