import { HARMONIC_COORDINATES } from "./chu/harmonic";
import { INTERFACES } from "./chu/interface";
import type { Paper } from "./paper";

export default {
  citation:
    "C.-C. Chu, Multiscale Methods for Elliptic Partial Differential Equations and Related Applications, PhD thesis, California Institute of Technology (2010)",
  idea: `Linear elements that ignore an interface lose half an order in energy, and their error depends on the contrast. The interface MsFEM finds a basis function's value at each crossing from the contrast and the angles there, and gets errors of order $H$ in energy and $H^2$ in $L^2$ back, whatever the contrast. Where a medium has no interfaces and no separate scales, the solution is still smooth as a function of the harmonic coordinates $F$. Coarse hats composed with $F$ then converge at those same rates, and one $F$ serves every smooth mobility.`,
  experiments: [...INTERFACES, ...HARMONIC_COORDINATES],
  leftOut: [
    "Table 2.3: it needs a mesh of a disc that also follows an inclusion, which the thesis does not give, and there is no independent value.",
    "Tables 2.1 and 2.2 at H = 1/64, and the other norms of Tables 4.1 and 4.2: there are no independent values.",
  ],
} satisfies Paper;
