import { equationFor } from "../../equations/equation";
import { componentsIn, repeated } from "../../fem/components";
import { tensorEntries } from "../../fem/forms";
import { labelsIn } from "../../mesh/partition";
import { entryNames, isotropic } from "../../multiscale/effective/tensor";
import type { Model } from "../../physics/model";
import { isNonlinear } from "../../scene/geometry";
import type { Traits } from "../../scene/traits";
import { cellVelocities } from "../../solvers/transport/flow";
import { difference } from "../../study/discretisations/discretisation";
import { measuringModel } from "../../study/outputs/balances";
import type { Study } from "../../study/solve";
import type { Named } from "../write/data";
import type { ExportedNodes } from "./nodes";

type Fields = Record<string, Float64Array>;

/** With the method "fine", the solution is the reference. */
function statesOf({ outcome, reference }: Study) {
  const states = {
    solution: outcome ?? reference,
    reference,
    error: outcome && reference && difference(outcome, reference),
  };
  return Object.entries(states).flatMap(([name, state]) => (state ? [{ name, state }] : []));
}

/** The model with the κ that the solution was found for, where κ depends on u. */
export const finalModel = (study: Study): Model =>
  (isNonlinear(study.scene) && study.outcome?.expansion?.system.trial.model) ||
  measuringModel(study.model, study.reference);

const COMPONENT_NAMES: Partial<Record<Traits["unknown"], string[]>> = {
  complex: ["real", "imaginary"],
  pair: ["first", "second"],
};

/** The names of the unknown's components, unless it is a vector in space, whose components go by the axes. */
export const componentNames = ({ geometry }: Model) => COMPONENT_NAMES[equationFor(geometry.problem).unknown];

/** Each field of several components as several of one. */
export const splitFields = (model: Model, vectors: Fields): Fields =>
  Object.fromEntries(
    Object.entries(vectors).flatMap(([name, values]) =>
      componentsIn(values, model.components).map((part, c) => [`${name}_${(componentNames(model) ?? "xyz")[c]}`, part]),
    ),
  );

/** The fields that the equation derives from the states. Those on cells are left out for the error. */
function derivedFields(study: Study, onCells: boolean): [string, Float64Array][] {
  const { exported } = equationFor(study.scene.problem);
  return statesOf(study)
    .filter(({ name }) => !onCells || name !== "error")
    .flatMap(({ name, state }) =>
      Object.entries(exported?.(study.model, state) ?? {}).flatMap(([quantity, own]): [string, Float64Array][] =>
        own && Boolean(own.flat) === onCells
          ? [[name === "solution" ? quantity : `${quantity}_${name}`, own.values]]
          : [],
      ),
    );
}

/** The fields at the nodes. A vector has all its components at one node, and then at the next. */
export function nodalFields(study: Study, nodes: ExportedNodes): { vectors: Fields; scalars: Fields } {
  const [vectors, scalars]: Fields[] = [{}, {}];
  const { components } = study.model;
  for (const { name, state } of statesOf(study).filter(({ state }) => !state.flat))
    (components > 1 ? vectors : scalars)[name] = nodes.averaged(state.field);
  for (const [name, values] of derivedFields(study, false))
    [scalars[name]] = componentsIn(nodes.averaged(repeated(values, components)), components);
  return { vectors, scalars };
}

export function cellFields(study: Study): Named {
  const { model } = study;
  const final = finalModel(study);
  const { kappa, tensor = [] } = final.whole;
  const labels = labelsIn(model.partition);
  const places = tensorEntries(model.mesh.dimension);
  const entries = tensor.map((values, k) => [`kappa_${places[k].map((d) => "xyz"[d]).join("")}`, values]);
  const coefficients = equationFor(study.scene.problem).coefficients?.(final.whole);
  const flow = study.flow ? cellVelocities(model.mesh, study.flow.sides) : [];
  const velocity = flow.map((values, d) => [`velocity_${"xy"[d]}`, values]);
  const tensors = study.outcome?.marks?.().find((mark) => mark.kind === "tensors")?.tensors;
  const effective = entryNames(isotropic(model.mesh.dimension, 0)).flatMap((name, k) =>
    tensors ? [[`effective_${name}`, Float64Array.from(labels, (id) => tensors[id]?.[k] ?? 0)]] : [],
  );
  const further = Object.fromEntries([...entries, ...effective, ...derivedFields(study, true), ...velocity]);
  return { ...flatFields(study), kappa, ...coefficients, ...further, coarse_cell: labels };
}

/** The solutions that have a value per fine cell. */
export const flatFields = (study: Study): Fields =>
  Object.fromEntries(statesOf(study).flatMap(({ name, state }) => (state.flat ? [[name, state.field]] : [])));

const CURVES = { fraction: "fraction", oilCut: "oil_cut", rate: "rate" } as const;

/** In transport, what leaves the domain at each time step. */
export function outletCurves(study: Study): Fields {
  const steps = study.flow ? (study.summary().history?.steps ?? []) : [];
  const curves = (["outlet", "fineOutlet"] as const).flatMap((whose) =>
    Object.entries(CURVES).flatMap(([key, name]) => {
      const values = steps.map((step) => step[whose]?.[key as keyof typeof CURVES] ?? Number.NaN);
      const column = whose === "outlet" ? name : `${name}_reference`;
      return values.every(Number.isNaN) ? [] : [[column, Float64Array.from(values)]];
    }),
  );
  return curves.length ? { time: Float64Array.from(steps, ({ time = 0 }) => time), ...Object.fromEntries(curves) } : {};
}
