import { defineMethod, variantsWith } from "../../multiscale/method";
import { conformingCost } from "../../multiscale/stokes/cost";
import { relativeError } from "../../physics/quantities";
import { cellsOf, times, total, vertexSystemCost } from "../../solvers/cost";
import { flowCost } from "../../solvers/stokes/cost";
import { fluidCost, functionBytes, hybridCost } from "../../solvers/transport/cost";
import { needsDiffusion } from "../../solvers/transport/schemes";
import { type MixedOptions, options } from "./options";

const variant = variantsWith<MixedOptions>({ problem: "transport" });

const SUMMARY =
  "A few fluxes through each coarse edge and one value in each cell, tested with fluxes that solve the adjoint problem.";
const TOTAL = { form: "total" } as const;

export const mixedTransport = defineMethod({
  label: "Mixed Petrov-Galerkin GMsFEM",
  family: "Mixed GMsFEM",
  summary: SUMMARY,
  describe: ({ interiorModes, enrich }) =>
    `${SUMMARY}${interiorModes ? " Interior modes let the value vary within a cell." : ""}${enrich === "none" ? "" : " Each step adds fluxes for its residual."}`,
  citation: "Y. Wang, PhD thesis, Texas A&M (2018), chapter 5",
  options,
  variants: {
    "mixed-pg-transport-diffusive": variant("Mixed GMsFEM, diffusive flux"),
    "mixed-pg-transport-total": variant("Mixed GMsFEM, total flux", TOTAL),
    "transport-decoupled": variant("Mixed GMsFEM, multiscale velocity", { velocity: "multiscale" }),
    "transport-coupled-pod": variant("Mixed GMsFEM, candidate flows", { ...TOTAL, builtFor: "candidates" }),
    "transport-diffusion-basis": variant("Mixed GMsFEM, diffusion basis", { ...TOTAL, builtFor: "none" }),
    "transport-interior-basis": variant("Mixed GMsFEM, interior modes", { interiorModes: 4 }),
    "transport-online": variant("Mixed GMsFEM, online", { ...TOTAL, enrich: "uniform" }),
  },
  lines: {
    "mixed-pg-transport-diffusive": "The unknown flux is that of diffusion alone.",
    "mixed-pg-transport-total": "The unknown flux includes the advection.",
    "transport-decoupled": "The velocity is found first, by a multiscale method of its own.",
    "transport-coupled-pod": "One basis is built for several candidate flows.",
    "transport-diffusion-basis": "The basis is built without the flow, for diffusion alone.",
    "transport-interior-basis": "Interior modes let the value vary within a cell.",
    "transport-online": "Each step adds fluxes for its residual.",
  },
  solves: "transport",
  dimensions: [2],
  objection: (setup, { velocity }) =>
    needsDiffusion(setup) ??
    (velocity === "multiscale" && !setup.viscous ? "its multiscale velocity needs a Stokes flow" : undefined),
  reference: ({ form }) => ({ scheme: form === "total" ? "mixed-total" : "mixed-diffusive" }),
  inspects: ({ interiorModes }) => (interiorModes ? ["cell", "edge"] : ["edge", "cell"]),
  // In a flow that a pressure drop drives, MsFVEM is exact.
  remedies: ({ pressureDriven }) =>
    pressureDriven ? [] : [{ label: "Use mixed GMsFEM with interior modes", method: { modes: 6, interiorModes: 8 } }],
  quantities: [
    { path: "errors.overTime.l2", label: undefined },
    { path: "errors.curve", label: undefined },
    relativeError(
      "means",
      "relative error of the cells' means, of mixed GMsFEM",
      "Error of the means",
      "In L², of the means over the coarse cells",
    ),
    relativeError("flux", "relative flux error, of mixed GMsFEM", "Flux error", "In L², at the end time"),
  ],
  cost(sizes, { modes, interiorModes: interior, enrich, builtFor, velocity, flowModes }) {
    const online = enrich !== "none";
    const [{ coarse, refine }, cells, steps] = [sizes, cellsOf(sizes), sizes.transport?.steps ?? 1];
    const [guesses, kept] = [builtFor === "candidates" ? 4 : 1, Math.min(modes, refine)];
    const local = (solves: number) => cells * hybridCost(refine, refine, solves).work;
    const functions = 4 * kept + 2 * interior + 1;
    const system = times(2, vertexSystemCost(sizes, 2 * kept));
    const stored = functionBytes(sizes, functions);
    const offline = {
      bytes: (3 + guesses + Number(online)) * stored + hybridCost(refine, refine, 1).bytes + 200 * refine ** 3,
      work: guesses * local(4 * refine) + (guesses + 1) * local(4 * kept) + (interior ? local(22 * interior + 70) : 0),
    };
    const none = { bytes: 0, work: 0 };
    const flow = flowCost(coarse[0] * refine, coarse[1] * refine);
    return total(
      fluidCost(sizes),
      offline,
      system,
      { bytes: 0, work: steps * (online ? 20 * stored + system.work : 4 * stored) },
      online ? times(4 * cells, hybridCost(2 * refine, refine, steps)) : none,
      guesses > 1 ? total(flow, { bytes: 0, work: flow.work }) : none,
      velocity === "multiscale" ? conformingCost(sizes, { modes: flowModes, snapshots: "harmonic" }) : none,
    );
  },
  load: async () => (await import("./solver")).mixedSolver,
});
