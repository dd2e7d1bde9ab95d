// The problems whose unknowns are values at the mesh's nodes: all but Stokes flow and transport.

import { equationFor } from "../../equations/equation";
import { apportioned } from "../../estimators/error/estimate";
import { sum } from "../../linalg/matrix";
import type { Outcome } from "../../multiscale/method";
import { batched } from "../../physics/batches";
import { raised } from "../../physics/boundary/level";
import { jumpsOf } from "../../physics/dg/jumps";
import { dgNorm } from "../../physics/dg/norm";
import { errorsOf, isConstant, slopeNorm } from "../../physics/errors";
import { exactErrors } from "../../physics/exact";
import { cellEnergies, normsOf } from "../../physics/fields";
import { porosityOf } from "../../physics/fluxes/drop";
import { mediumMoves } from "../../physics/medium/changing";
import type { Model } from "../../physics/model";
import { formsOf } from "../../physics/operator";
import { timeOf } from "../../physics/posed";
import { once } from "../../runtime/once";
import type { Warning } from "../../scene/refusal";
import { modelAtLevel } from "../../solvers/stepping/media";
import { measuringModel } from "../outputs/balances";
import { conductionOf, dropIn } from "../outputs/conduction";
import { fineSolution, type Part, type Parts, withLevels } from "../solving";
import type { Summary } from "../summary";
import { constantSolutionOf } from "./constant-solution";
import type { Discretisation, Findings, Reference } from "./discretisation";
import { type Discretise, difference, historyOf, partFor } from "./discretisation";
import { measuredOverTime } from "./over-time";

/** The reference's norms, and the outcome's errors against it. */
function measured(
  { scene, parts }: Discretisation,
  { solution, stepHistory }: Findings,
  model: Model,
  reference: Reference,
  warnings: Warning[],
): Pick<Summary, "reference" | "errors"> {
  const error = solution && difference(solution, reference);
  const of = (own: Model, name: "field" | "temperature", notes: Warning[]) => {
    const [fine, off] = [reference[name], error?.[name]];
    const { loads, ownLoads } = parts[name === "field" ? 0 : 1] as Part;
    const norms = fine && normsOf(own, fine, () => dgNorm(own, fine, ownLoads));
    if (!norms || !off) return { norms };
    const further = equationFor(own.geometry.problem).furtherErrors(own, off, fine);
    return { norms, errors: { ...errorsOf(own, off, fine, loads.level, norms, notes), ...further } };
  };
  const main = of(model, "field", warnings);
  const notes: Warning[] = [];
  const heat = parts[1] && of(parts[1].model, "temperature", notes);
  for (const { code, message, absolute } of notes)
    warnings.push({
      code: `temperature-${code}`,
      message: `For the temperature: ${message}`,
      absolute: absolute?.map((error) => `temperature.${error}`),
    });
  // The norms over space and time need every step.
  const whole = reference.stepHistory.stride === 1 && (scene.slabSteps !== undefined || mediumMoves(scene));
  const over = whole ? measuredOverTime(parts[0].model, reference.stepHistory.kept, stepHistory.kept) : undefined;
  return {
    reference: main.norms && {
      ...main.norms,
      ...(heat && { temperature: heat.norms }),
      ...(over && { overTime: over.norms }),
    },
    errors: main.errors && {
      ...main.errors,
      ...(heat && { temperature: heat.errors }),
      ...(over && { overTime: over.errors }),
    },
  };
}

function dofsOf({ scene, parts }: Discretisation, outcome?: Outcome): Summary["dofs"] {
  // A complex unknown counts once.
  const each = formsOf(parts[0].model.whole).unknown === "complex" ? 2 : 1;
  // With slabs, both counts are those of one slab.
  const levels = 1 + Math.min(scene.slabSteps ?? 0, timeOf(scene.problem)?.steps ?? 0);
  return {
    fine: (levels * sum(parts.map((part) => part.model.freeCount))) / each,
    coarse: outcome && Math.round(outcome.dofs / each),
  };
}

function summary(own: Discretisation, findings: Findings): Omit<Summary, "seconds"> {
  const [
    {
      scene,
      parts: [first],
    },
    { solution, outcome, reference },
  ] = [own, findings];
  const model = measuringModel(first.model, reference);
  const fineStalled = (reference?.stalled ?? []).map(({ message }) => ({
    code: "fine-not-converged",
    message: `On the fine grid: ${message}`,
  }));
  const warnings: Warning[] = [
    ...(own.constantSolution?.warnings ?? []),
    ...model.warnings,
    ...(outcome?.warnings ?? []),
    ...fineStalled,
  ];
  const found = reference && measured(own, findings, model, reference, warnings);
  const [drop, batches] = [dropIn(own), once(() => batched(model))];
  return {
    dofs: dofsOf(own, outcome),
    // The method "fine" has no solution but the reference.
    ...conductionOf(own, drop, outcome ?? (solution ? undefined : reference)),
    porosity: drop && porosityOf(first.model),
    reference: found?.reference && { ...found.reference, ...conductionOf(own, drop, reference) },
    errors: found?.errors,
    exact: exactErrors(scene, model, solution?.field, reference?.field),
    jumps: outcome?.broken ? jumpsOf(model, outcome.field) : undefined,
    history: historyOf(findings, scene.slabSteps, ({ field }, { index }, isError) => {
      const now = mediumMoves(scene) ? modelAtLevel(first.model, index) : batches();
      return normsOf(now, field, () => dgNorm(now, field, isError ? undefined : first.ownLoads));
    }),
    bound: (findings.bounded ?? outcome?.bounded)?.bound,
    warnings,
  };
}

export const discretise: Discretise = async (scene, context) => {
  const first = await partFor(scene, context);
  const problem = equationFor(scene.problem).heatProblem(scene.problem);
  const parts: Parts = problem
    ? [first, await partFor({ ...scene, problem, heat: true }, context, first.model.region)]
    : [first];
  const own: Discretisation = {
    scene,
    parts,
    // A step may bring a slab's opening field, or a picture of its medium.
    stepSize: scene.slabSteps || mediumMoves(scene) ? 1.5 : 1,
    solveFine: (running) => fineSolution(parts, scene.slabSteps, running),
    constantSolution: timeOf(scene.problem) ? undefined : constantSolutionOf(scene, first.model, first.loads),
    withLevel: (state) => withLevels(parts, state),
    summary: (findings) => summary(own, findings),
    measureError({ field: off }, reference) {
      const [model, { field }] = [measuringModel(first.model, reference), reference];
      const [squares, varying] = [cellEnergies(model, off), raised(model, first.loads.level, field, -1)];
      const norm = isConstant(model, varying, slopeNorm(model, varying)) ? 0 : dgNorm(model, field, first.ownLoads);
      return apportioned(dgNorm(model, off, undefined, squares) / (norm || 1), squares);
    },
    estimateError: async (findings, running) =>
      (await import("./nodal-estimate")).estimateNodal(own, findings, running),
  };
  return own;
};
