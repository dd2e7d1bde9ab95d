// A study of Stokes flow, whose unknowns lie on triangles of its own.

import { boundaryKinds, type Driving, drivingFor, pressureLevel } from "../../equations/stokes/driving";
import type { BoundaryKind } from "../../equations/stokes/fluid";
import { cellShears, flowErrors, flowNorms, flowNumbers } from "../../equations/stokes/measures";
import type { StokesLoads, StokesModel } from "../../equations/stokes/model";
import type { StokesOptions } from "../../equations/stokes/options";
import type { Element } from "../../equations/stokes/patch";
import { fluidOf } from "../../equations/stokes/triangulation";
import { flowFields, withPressure } from "../../equations/stokes/values";
import { apportioned } from "../../estimators/error/estimate";
import { jumpsOf } from "../../physics/dg/jumps";
import type { Model } from "../../physics/model";
import type { ProblemScene } from "../../physics/posed";
import type { State } from "../../solvers/context";
import { solveFineFlow } from "../../solvers/stokes/saddle";
import { type Discretise, difference, historyOf, partFor } from "./discretisation";

function elementOf({ holes, elements }: StokesOptions, { constantPressure, perforations }: ProblemScene): Element {
  if (holes === "penalised" && perforations.length) return "p1-p1";
  return elements === "auto" ? (constantPressure ? "p2-p0" : "taylor-hood") : elements;
}

function stokesModel(nodal: Model, element: Element, mu: number, kinds: BoundaryKind[]): StokesModel {
  const { kappa: viscosity, reaction: drag } = nodal.whole;
  const fluid = fluidOf(nodal.mesh, nodal.partition, element, mu, kinds, drag && { viscosity, drag });
  const freeCount = 2 * fluid.fixed.filter((on) => !on).length + fluid.whole.pressures.size;
  return { ...nodal, fluid, freeCount, fieldsOf: (flow) => flowFields(fluid, nodal.kept.length, flow) };
}

const valuesOf = ({ flow }: State) => flow as Float64Array;

export const discretise: Discretise = async (scene, context) => {
  const problem = scene.problem as StokesOptions;
  // The nodal model gives the mesh, and is what pictures are drawn on.
  const part = await partFor({ ...scene, medium: { background: problem.viscosity, features: [] } }, context);
  const element = elementOf(problem, scene);
  const model = await context.cached(stokesModel, part.model, element, problem.viscosity, boundaryKinds(problem));
  const { fluid } = model;
  const own = context.online(() => drivingFor(fluid, problem, scene.parameters));
  const level = pressureLevel(own);
  const driving = level ? context.online(() => drivingFor(fluid, problem, scene.parameters, level)) : own;
  const withoutLevel = (state: State) => withPressure(fluid, valuesOf(state), -level);
  const { features, grid } = scene.medium;
  const message = "Stokes flow has one viscosity, so the medium plays no part. Draw obstacles as holes.";
  const ignored = features.length || grid ? [{ code: "medium-ignored", message }] : [];
  const loadsOf = (data: Driving): StokesLoads => ({ ...part.loads, driving: data });
  return {
    scene,
    parts: [{ model, loads: loadsOf(driving), ownLoads: loadsOf(own) }],
    stepSize: 8,
    solveFine: () => solveFineFlow(driving, context),
    withLevel: (state) => ({ ...state, flow: withPressure(fluid, valuesOf(state), level) }),
    summary(findings) {
      const { solution, outcome, reference } = findings;
      const warnings = [...model.warnings, ...ignored, ...(outcome?.warnings ?? [])];
      const numbersOf = (state: State, checked: boolean) =>
        flowNumbers(model, driving, withoutLevel(state), warnings, checked);
      const numbers = solution && numbersOf(solution, element !== "p1-p1");
      // At rest, the jumps would be shares of rounding.
      const sealed = warnings.some(({ code }) => code === "no-flow");
      return {
        dofs: { fine: model.freeCount, coarse: outcome?.dofs },
        reference: reference && { ...flowNorms(fluid, valuesOf(reference)), flow: numbersOf(reference, false) },
        errors:
          solution &&
          reference &&
          flowErrors(fluid, valuesOf(difference(solution, reference)), withoutLevel(reference), warnings),
        flow: numbers,
        jumps: outcome?.broken && !sealed ? jumpsOf(model, outcome.field) : undefined,
        history: historyOf(findings, undefined, (state) => flowNorms(fluid, valuesOf(state))),
        warnings,
      };
    },
    measureError: (off, reference) =>
      apportioned(
        flowErrors(fluid, valuesOf(off), withoutLevel(reference), []).energy,
        cellShears(fluid, valuesOf(off)),
      ),
    async estimateError({ solution }, running) {
      const { estimateFlow } = await import("../../estimators/error/stokes");
      return estimateFlow(driving, withoutLevel(solution), running);
    },
  };
};
