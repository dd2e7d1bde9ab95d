import * as z from "zod";
import { couplingOptions, enrichmentOptions, isBroken, snapshotOptions } from "../../multiscale/options";
import { choiceOption, countOption, switchOption } from "../../scene/options";
import { penaltyOption } from "../../solvers/options";

export const crOptions = z.strictObject({
  type: z.literal("stokes-cr"),
  weights: choiceOption({
    label: "Edge weights",
    help: "The moments that must agree across each coarse edge. CR2 has the mean velocity, CR3 adds the normal tilt, and CR4 both tilts.",
    choices: {
      cr3: "CR3",
      cr2: "CR2",
      cr4: "CR4",
      high: "Order n",
    },
  }),
  order: countOption(1, {
    label: "Order n",
    help: "Of the edge and pressure weights. At 1 the velocity is CR4's, and only the pressure gains.",
    range: [1, 4],
    most: 6,
    applies: ({ weights }) => weights === "high",
  }),
  bubbles: switchOption({
    label: "Bubbles",
    help: "Two more functions per cell: the flows that a uniform force drives there.",
    applies: ({ weights }) => weights === "cr2",
  }),
});

export type CrOptions = z.output<typeof crOptions>;

export const flowGmsfemOptions = z.strictObject({
  type: z.literal("stokes-gmsfem"),
  modes: countOption(3, {
    label: "Modes",
    help: "Per coarse node and edge, or with the DG coupling per cell, which keeps more if it needs them to pass fluid through each edge.",
    range: [1, 32],
    most: 500,
  }),
  snapshots: choiceOption({
    label: "Snapshots",
    help: "The local Stokes flows among which the modes are sought.",
    choices: { harmonic: "For all boundary data", oversampled: "Oversampled", randomized: "Randomized, oversampled" },
    advanced: true,
    group: "Snapshots and modes",
  }),
  ...snapshotOptions,
  eigenproblem: choiceOption({
    label: "Eigenproblem",
    help: "Restrict the snapshots to the cell first, or the modes afterwards.",
    choices: { cell: "On the cell", wider: "On the wider domain" },
    advanced: true,
    group: "Snapshots and modes",
    applies: (options) => isBroken(options) && options.snapshots !== "harmonic",
  }),
  ...couplingOptions,
  penalty: penaltyOption(isBroken, 20),
  ...enrichmentOptions,
});

export type FlowGmsfemOptions = z.output<typeof flowGmsfemOptions>;
