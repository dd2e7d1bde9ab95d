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

/** What "auto" keeps: for each node and edge, and with the DG coupling for each cell, whose modes must match along its edges. */
const [USUAL_MODES, BROKEN_MODES] = [3, 64];

export const flowGmsfemOptions = z.strictObject({
  type: z.literal("stokes-gmsfem"),
  modes: countOption("auto", {
    label: "Modes",
    help: `Per coarse node and edge, or with the DG coupling per cell, which keeps more if it needs them to pass fluid through each edge. Auto takes ${USUAL_MODES}, or ${BROKEN_MODES} per cell.`,
    words: { auto: "Auto" },
    range: [1, BROKEN_MODES],
    most: 500,
  }),
  snapshots: choiceOption({
    label: "Snapshots",
    help: "The local Stokes flows among which the modes are sought. Auto takes all boundary data, but with the DG coupling and automatic modes it finds the modes on a wider domain.",
    usual: "harmonic",
    choices: {
      auto: "Auto",
      harmonic: "For all boundary data",
      oversampled: "Oversampled",
      randomized: "Randomized, oversampled",
    },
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
    applies: (options) => isBroken(options) && options.snapshots !== "harmonic" && options.snapshots !== "auto",
  }),
  ...couplingOptions,
  penalty: penaltyOption(isBroken, 20),
  ...enrichmentOptions,
});

/** The options as a scene has them. */
export type FlowGmsfemChoices = z.output<typeof flowGmsfemOptions>;

/**
 * The options with "auto" spelled out. A cell's own Steklov modes are smooth on its outline, where the flow is not, and
 * converge very slowly. Those of a wider domain have the flow's own traces there (Wang 2018, section 4.2).
 */
export function spelledOut(given: FlowGmsfemChoices) {
  const broken = isBroken(given);
  const wider = broken && given.modes === "auto" && given.snapshots === "auto";
  return {
    ...given,
    modes: given.modes !== "auto" ? given.modes : broken ? BROKEN_MODES : USUAL_MODES,
    snapshots: given.snapshots !== "auto" ? given.snapshots : wider ? "oversampled" : "harmonic",
    eigenproblem: wider ? "wider" : given.eigenproblem,
  } as const;
}

export type FlowGmsfemOptions = ReturnType<typeof spelledOut>;
