// What a solved scene has on its nodes and its fine cells, under the names that every format uses.

import { vonMises } from "../../equations/elasticity/stress";
import { flowFields } from "../../equations/stokes/values";
import { componentsIn, repeated } from "../../fem/components";
import { marksOf } from "../../multiscale/method";
import type { Model } from "../../physics/model";
import { isNonlinear } from "../../scene/geometry";
import { cellVelocities } from "../../solvers/transport/flow";
import { difference } from "../../study/discretisations/discretisation";
import { measuringModel } from "../../study/discretisations/nodal";
import type { Study } from "../../study/solve";
import type { Named } from "../write/data";
import { ExportedNodes } from "./nodes";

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
  (isNonlinear(study.scene) && study.outcome?.expansion?.system.trial.model) || measuringModel(study);

/** What the two numbers at each node are called. */
const componentNames = ({ whole: { wavenumber, second } }: Model): string[] =>
  wavenumber !== undefined ? ["real", "imaginary"] : second ? ["first", "second"] : ["x", "y"];

/** Each field of two components as two of one. */
export const splitFields = (model: Model, vectors: Fields): Fields =>
  Object.fromEntries(
    Object.entries(vectors).flatMap(([name, values]) =>
      componentsIn(values, 2).map((part, c) => [`${name}_${componentNames(model)[c]}`, part]),
    ),
  );

/** A vector has x and y for each node in turn. */
export function nodalFields(study: Study, nodes: ExportedNodes): { vectors: Fields; scalars: Fields } {
  const [vectors, scalars]: Fields[] = [{}, {}];
  const states = statesOf(study);
  for (const { name, state } of states.filter(({ state }) => !state.flat))
    (study.model.components > 1 ? vectors : scalars)[name] = nodes.averaged(state.field);
  const heat = study.parts[1] && new ExportedNodes(study.parts[1].model, study.outcome?.broken);
  for (const { name, state } of states)
    if (heat && state.temperature) scalars[prefixed("temperature", name)] = heat.averaged(state.temperature);
  for (const { name, state } of states)
    if (state.flow) {
      const { pressure } = flowFields(study.model, state.flow);
      [scalars[prefixed("pressure", name)]] = componentsIn(nodes.averaged(repeated(pressure, 2)), 2);
    }
  return { vectors, scalars };
}

const prefixed = (quantity: string, name: string) => (name === "solution" ? quantity : `${quantity}_${name}`);

export function cellFields(study: Study): Named {
  const { model } = study;
  const { kappa, tensor = [], second } = finalModel(study).whole;
  const labels = new Int32Array(kappa.length);
  for (const [id, { cells }] of model.cells.entries()) for (const cell of cells) labels[cell] = id;
  const entries = tensor.map((values, k) => [`kappa_${["xx", "yy", "xy"][k]}`, values]);
  const stresses = statesOf(study)
    .filter(({ name }) => model.whole.lame && name !== "error")
    .map(({ name, state }) => [prefixed("von_mises", name), vonMises(model, state.field)]);
  const divergences = statesOf(study).flatMap(({ name, state: { flow } }) =>
    flow && name !== "error" ? [[prefixed("divergence", name), flowFields(model, flow).divergence]] : [],
  );
  const pair = second && { kappa_second: second.kappa, exchange: second.exchange };
  const flow = study.flow ? cellVelocities(model.mesh, study.flow.sides) : [];
  const velocity = flow.map((values, d) => [`velocity_${"xy"[d]}`, values]);
  const tensors = study.outcome && marksOf(study.outcome).find((mark) => mark.kind === "tensors")?.tensors;
  const effective = ["xx", "xy", "yx", "yy"].flatMap((name, k) =>
    tensors ? [[`effective_${name}`, Float64Array.from(labels, (id) => tensors[id]?.[k] ?? 0)]] : [],
  );
  const further = Object.fromEntries([...entries, ...effective, ...stresses, ...divergences, ...velocity]);
  return { ...flatFields(study), kappa, ...pair, ...further, coarse_cell: labels };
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
