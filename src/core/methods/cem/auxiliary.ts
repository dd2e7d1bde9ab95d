// The auxiliary space of CEM-GMsFEM: the modes of each coarse cell, and the cell condensed with them as constraints.

import { skeletonRoles } from "../../multiscale/patches/condensed-cell";
import { PatchSolver, type PlacedCell } from "../../multiscale/patches/patch-solver";
import { findModes, type LocalModes, type ModeRule, modeWarnings, siteWarning } from "../../multiscale/spectral/modes";
import { cutAt } from "../../multiscale/spectral/step";
import { linearHats, multiscaleHats } from "../../multiscale/vertex-functions";
import type { Loads } from "../../physics/loads";
import { type Model, scalarModel } from "../../physics/model";
import { formsOf } from "../../physics/operator";
import { Refusal, type Warning } from "../../scene/refusal";
import type { Context } from "../../solvers/context";
import { sizesOf } from "../../solvers/cost";
import type { ReducedCell } from "./condensed";
import { mayIterate } from "./cost";
import { type CemOptions, fewestEnough } from "./options";
import { type AuxiliarySpace, continuous } from "./strategy";
import { rigidWarnings } from "./wording";

type AuxiliaryOptions = Omit<CemOptions, "layers" | "corrector" | "sourceCorrector" | "accuracy">;

async function ruleFor(model: Model, options: AuxiliaryOptions, context: Context): Promise<ModeRule> {
  const { weight, eigenBoundary } = options;
  const hats =
    weight === "multiscale"
      ? await multiscaleHats(scalarModel(model, true), context)
      : weight === "hats"
        ? linearHats(model)
        : undefined;
  // A cell with Dirichlet nodes may have no null space, but it still needs as many modes as the others have in theirs.
  const motions = formsOf(model.whole).nullSpace.size(model.mesh.dimension);
  const [modes, least] =
    options.modes === "enough"
      ? ["auto" as const, Math.max(motions, fewestEnough(model.mesh.dimension))]
      : [options.modes, motions];
  // The other weights have the units of κ over an area, as the penalty needs. Plain κ takes the domain's longer side as 1.
  const weightScale = options.weightScale / (weight === "kappa" ? Math.max(...model.grid.size) ** 2 : 1);
  const natural = eigenBoundary === "natural";
  return { site: "cell", options: { ...options, modes, weightScale }, natural, hats, spare: 0, least };
}

async function auxiliarySpace(model: Model, options: AuxiliaryOptions, context: Context): Promise<AuxiliarySpace> {
  const { symmetry, nullSpace } = formsOf(model.whole);
  const strategy = model.interfaceTerms
    ? (await import("./dg")).discontinuous(model)
    : symmetry === "complex"
      ? (await import("./waves")).complex(model)
      : mayIterate({ ...sizesOf(model.grid, false), components: model.components }, options)
        ? (await import("./iterated")).iterating(model)
        : continuous(model);
  const relaxed = options.form === "relaxed";
  const rule = strategy.modeRule(await ruleFor(model, options, context), relaxed);
  const local = strategy.modeModel();
  const found = await findModes(local, rule, context);
  const inputs = found.map(({ id, kept, spectrum, weights }) => ({
    operator: local.cells[id].operator,
    roles: skeletonRoles(local.cells[id], model),
    weight: weights[0],
    modes: spectrum.vectors,
    kept,
    relaxed,
  }));
  const ids = found.map(({ id }) => id);
  const cells: PlacedCell<ReducedCell>[] = [];
  for (const [k, cell] of (await strategy.condense(ids, inputs, context)).entries()) cells[ids[k]] = cell;
  // The constrained form may have kept fewer modes than were found.
  const modes = found.map((own) => ({
    ...own,
    ...cutAt(own.spectrum.values, cells[own.id].input.d.rows, own.spectrum.next),
  }));
  const capped = modes.filter(({ kept }, k) => kept < found[k].kept);
  const warnings = [
    ...modeWarnings(found, rule, nullSpace.rotates),
    ...(nullSpace.rotates ? rigidWarnings(found, options) : []),
    ...constraintWarnings(capped, modes),
  ];
  return { strategy, rule, modes, patches: new PatchSolver(model, cells, strategy.patchTask), warnings };
}

export async function cemProblem(model: Model, loads: Loads, options: CemOptions, context: Context) {
  const { layers: _, corrector: __, sourceCorrector: ___, accuracy: ____, ...read } = options;
  const auxiliary = await context.cached(auxiliarySpace, model, read, context);
  return { auxiliary, model, loads, options, context };
}

function constraintWarnings(capped: LocalModes[], all: LocalModes[]): Warning[] {
  if (!capped.length) return [];
  if (all.every(({ kept }) => kept === 0)) {
    throw new Refusal(
      "the constrained form needs fine nodes inside the coarse cells. Refine the mesh, or use the relaxed form.",
      ["method", "form"],
    );
  }
  const what =
    "the interior has too few nodes to meet every constraint, so fewer modes are kept. The relaxed form has no such limit";
  return siteWarning("cell", capped, what, "modes-capped");
}
