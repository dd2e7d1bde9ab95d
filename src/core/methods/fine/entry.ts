// The entry of the method that is the fine solution alone. Its options choose the fine discretisation.

import * as z from "zod";
import { defineMethod, needsEnergy, needsHeat, needsSimpleFlux, variantsWith } from "../../multiscale/method";
import { advanced } from "../../multiscale/options";
import { OVER_TIME, when } from "../../physics/quantities";
import { choiceOption } from "../../scene/options";
import { penaltyOption, slabStepsOption } from "../../solvers/options";
import { limiterOption, SCHEMES, type SchemeName, SLAB_ELEMENTS } from "../../solvers/transport/schemes";

const variant = variantsWith<FineOptions>();
const transported = variantsWith<FineOptions>({ solves: ["transport"] });
const tracer = variantsWith<FineOptions>({ problem: "transport", solves: ["transport"] });

const options = z.strictObject({
  type: z.literal("fine"),
  elements: choiceOption({
    label: "Elements",
    help: "Discontinuous ones give each fine or coarse cell its own nodes, joined by an interior penalty.",
    choices: {
      continuous: "Continuous",
      discontinuous: "Discontinuous",
      broken: "Discontinuous across coarse edges",
    },
    ...advanced(({ elements }, { kind }) => elements !== "continuous" || kind === "nodal"),
  }),
  penalty: penaltyOption(({ elements }) => elements !== "continuous"),
  stepping: choiceOption({
    label: "Time stepping",
    help: "In a slab the solution is linear in time over each step, and it may jump between slabs.",
    choices: { euler: "Backward Euler", slabs: "Space-time slabs" },
    ...advanced((_, { pureDiffusion }) => pureDiffusion),
  }),
  slabSteps: slabStepsOption(
    ({ stepping, scheme }) => stepping === "slabs" || Boolean(SCHEMES[scheme as SchemeName]?.slabs),
  ),
  scheme: choiceOption({
    label: "Scheme",
    help: "How transport is discretised. Each multiscale method is measured against one of these.",
    choices: Object.fromEntries(Object.entries(SCHEMES).map(([name, { label }]) => [name, label])) as Record<
      SchemeName,
      string
    >,
    ...advanced((_, { kind }) => kind === "transport"),
  }),
  limiter: limiterOption(
    ({ scheme }, { kind }) => kind === "transport" && (scheme === "cells" || scheme === "vertices"),
  ),
});

export type FineOptions = z.output<typeof options>;

const SUMMARY = "The reference solution alone: linear or bilinear elements on every fine cell.";

export const fine = defineMethod({
  label: "Fine grid only",
  family: "Single-scale",
  summary: SUMMARY,
  describe: ({ scheme }, { kind }) =>
    kind === "transport" ? `The reference solution alone, on the fine mesh. ${SCHEMES[scheme].label}.` : SUMMARY,
  options,
  variants: {
    fine: { label: "Fine grid only", options: {}, solves: ["nodal", "stokes"] },
    "ipdg-fine": variant("Fine grid only, discontinuous", { elements: "discontinuous" }),
    "ipdg-elasticity-fine": variant("Fine grid only, jumps at coarse edges", { elements: "broken", penalty: 4 }),
    "st-fine": { label: "Fine grid only, time slabs", options: { stepping: "slabs" }, problem: "diffusion" },
    "transport-fine": transported("Fine grid only"),
    "transport-fine-first": transported("Fine grid only, first order", { limiter: "none" }),
    "two-phase-impes-first": transported("Fine grid only, around nodes, first order", {
      scheme: "vertices",
      limiter: "none",
    }),
    "two-phase-impes": transported("Fine grid only, around nodes", { scheme: "vertices" }),
    "st-transport-fine": tracer("Fine grid only, time slabs", { scheme: "slabs", slabSteps: 5 }),
    "st-transport-fine-dg": tracer("Fine grid only, time slabs, DG", { scheme: "broken-slabs", slabSteps: 5 }),
    "mixed-fine-diffusive": tracer("Fine grid only, mixed, diffusive flux", { scheme: "mixed-diffusive" }),
    "mixed-fine-total": tracer("Fine grid only, mixed, total flux", { scheme: "mixed-total" }),
  },
  lines: {
    fine: "Continuous elements on every fine cell.",
    "ipdg-fine": "Every fine cell has nodes of its own, joined by an interior penalty.",
    "ipdg-elasticity-fine": "Continuous within each coarse cell, and joined by a penalty across coarse edges.",
    "st-fine": "Elements in space and time, solved one slab of steps at a time.",
    "transport-fine": "Upwind finite volumes on the fine cells, with a slope limiter.",
    "transport-fine-first": "Plain upwinding on the fine cells, which smears fronts more.",
    "two-phase-impes-first": "Plain upwinding on the volumes around the nodes.",
    "two-phase-impes": "Upwind finite volumes around the nodes, with a slope limiter.",
    "st-transport-fine": "Elements in space and time, continuous within each coarse cell.",
    "st-transport-fine-dg": "Elements in space and time, discontinuous between fine cells.",
    "mixed-fine-diffusive": "Mixed elements for the value and its diffusive flux.",
    "mixed-fine-total": "Mixed elements for the value and its total flux, advection included.",
  },
  objection(setup, { elements, stepping, scheme }) {
    if (setup.equation.kind === "transport" && stepping === "slabs")
      return 'in transport, slabs are chosen by "scheme"';
    if (setup.equation.kind === "transport")
      return elements === "continuous" ? SCHEMES[scheme].objection?.(setup) : "its penalty is not built for transport";
    if (SCHEMES[scheme].slabs) return "its scheme is one of transport";
    if (stepping === "slabs")
      return elements === "continuous" ? needsHeat(setup) : "its slabs need continuous elements";
    return elements === "continuous" ? undefined : (needsEnergy(setup) ?? needsSimpleFlux(setup));
  },
  slabSteps: ({ stepping, scheme, slabSteps }) =>
    stepping === "slabs" || SCHEMES[scheme].slabs ? slabSteps : undefined,
  discontinuity: ({ elements, penalty, scheme }) => {
    if (SCHEMES[scheme].slabs === "discontinuous") return SLAB_ELEMENTS;
    return elements === "continuous" ? undefined : { penalty, coarseJumps: elements === "broken" };
  },
  reference: (own) => own,
  quantities: when(({ stepping }, { transient }) => transient && stepping === "slabs", ...OVER_TIME),
  cost: () => ({ bytes: 0, work: 0 }),
});
