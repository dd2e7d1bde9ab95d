import type { Paper } from "./paper";
import { ELLIPTIC } from "./wang/elliptic";
import { STOKES } from "./wang/stokes";
import { TRANSPORT } from "./wang/transport";

export default {
  citation:
    "Y. Wang, Adaptive Generalized Multiscale Model Reduction Techniques for Problems in Perforated Domains, PhD thesis, Texas A&M University (2018), chapters 3 to 5",
  idea: String.raw`Around each coarse node, snapshots solve the equation among the holes with no load, and an eigenproblem picks their slowest modes. That offline space serves any load, but its error levels off. The online stage then solves $a(\phi_i, v) = (f, v) - a(u_\text{ms}, v)$ in a neighbourhood and adds $\phi_i$ to the basis. Its energy $r_i^2$ says how much it will gain, so it also serves to choose where to add. Two or three rounds take the error from tens of percent to hundredths. For Stokes flow each function is extended into the cells with a constant divergence, or each cell keeps its own modes and a pressure on every coarse edge conserves mass. A tracer in that flow gets a few fluxes through each coarse edge, tested with solutions of the adjoint problem.`,
  experiments: [...ELLIPTIC, ...STOKES, ...TRANSPORT],
  leftOut: [
    "The adaptive rows of Table 3.1, and Table 3.2: their holes are only drawn, and there are no independent values for a stand-in.",
    "The adaptive rows of Table 3.5, and Tables 3.4, 3.6, 4.1 and 4.2, for the same reason.",
    "Four modes in Tables 4.4 and 4.5: so few may not pass fluid through every edge of a cell, and Mesoscope then keeps more.",
    "Tables 5.1, 5.6, 5.8 and 5.9, and the multiscale velocities of Tables 5.2 and 5.3: there are no independent values for a stand-in.",
  ],
} satisfies Paper;
