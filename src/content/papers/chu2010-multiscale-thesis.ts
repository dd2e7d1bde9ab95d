import { FLOW_BASED } from "./chu/flow";
import type { Paper } from "./paper";

export default {
  citation:
    "C.-C. Chu, Multiscale Methods for Elliptic Partial Differential Equations and Related Applications, PhD thesis, California Institute of Technology (2010)",
  idea: `A water flood needs a new pressure many times, and a multiscale basis can serve them all. Oversampling on the whole domain sees the long channels, but its generic boundary data know nothing of the inlet and the outlet. Flow-based oversampling puts the true pressure of one phase among the functions, so that one phase is exact and two are several times closer.`,
  experiments: [...FLOW_BASED],
  leftOut: ["Figure 3.7, with a viscosity ratio of 15: it is given as curves, and there are no independent values."],
} satisfies Paper;
