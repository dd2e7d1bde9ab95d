import { cornerToCorner } from "../papers/chu/channels";
import { variant } from "../scenes/methods";
import { comparing, showing } from "../views";
import { pinnedExamples } from "./example";

const firstOrder = (id: string) => variant(id, { limiter: "none" });

/** The flood has half the resolution of the thesis, so that it plays at once. */
const flood = (id: string) => cornerToCorner(id, { type: "two-phase", endTime: 0.5, steps: 20 }, 5, 5);

export const FLOW_BASED = pinnedExamples([
  {
    id: "flow-based-flood",
    title: "A basis that knows the flow",
    note: "Each pressure has 157 unknowns, and the basis is never updated. It contains the true flow of one phase, so the saturation ends within 5% of the fine one. With the standard span the error triples.",
    scene: flood("msfvem-flow-os"),
    view: showing(["medium", "error", "solution", "reference"], ["method.span"], { frame: 12 }),
  },
  {
    id: "three-floods",
    title: "Fine, standard and flow-based",
    note: "Standard oversampling starts with a rate that is 40% too high. The flow-based rate starts exact, and drifts as water changes the mobility. The oil cut hardly tells them apart.",
    scene: flood("msfvem-flow-os"),
    view: { ...comparing(["two-phase-impes", "msfvem-os", "msfvem-flow-os"].map(firstOrder)), grid: false },
  },
  {
    id: "coarse-balance",
    title: "Balanced only on coarse volumes",
    note: "Darcy's law on the multiscale pressure makes and loses water along the coarse edges. A small problem in each control volume repairs that, and the saturation stays between 0 and 1.",
    scene: flood("msfvem"),
    view: showing(["medium", "stage:imbalance", "stage:fluxes", "solution"], ["method.edges"], { frame: 12 }),
  },
]);
