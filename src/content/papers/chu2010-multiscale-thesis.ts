import { FLOW_BASED } from "./chu/flow";
import { HARMONIC_COORDINATES } from "./chu/harmonic";
import { INTERFACES } from "./chu/interface";
import type { Paper } from "./paper";

export default {
  citation:
    "C.-C. Chu, Multiscale Methods for Elliptic Partial Differential Equations and Related Applications, PhD thesis, California Institute of Technology (2010)",
  idea: `Linear elements that ignore an interface lose half an order in energy, and their error depends on the contrast. The interface MsFEM finds a basis function's value at each crossing from the contrast and the angles there, and gets errors of order $H$ in energy and $H^2$ in $L^2$ back, whatever the contrast. Where a medium has no interfaces and no separate scales, the solution is still smooth as a function of the harmonic coordinates $F$. Coarse hats composed with $F$ then converge at those same rates, and one $F$ serves every smooth mobility. A water flood needs a new pressure many times, and a multiscale basis can serve them all. Oversampling on the whole domain sees the long channels, but its generic boundary data know nothing of the inlet and the outlet. Flow-based oversampling puts the true pressure of one phase among the functions, so that one phase is exact and two are several times closer.`,
  experiments: [...INTERFACES, ...FLOW_BASED, ...HARMONIC_COORDINATES],
  leftOut: [
    "Table 2.3: it needs a mesh of a disc that also follows an inclusion, which the thesis does not give, and there is no independent value.",
    "Figure 3.7, with a viscosity ratio of 15: it is given as curves, and there are no independent values.",
    "Tables 2.1 and 2.2 at H = 1/64, and the other norms of Tables 4.1 and 4.2: there are no independent values.",
  ],
} satisfies Paper;
