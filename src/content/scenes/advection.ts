// The flows of Biezemans, Le Bris, Legoll and Lozinski (2024), section 5, for its experiments and the examples.
import type { SceneInput } from "../../core/study/scene/load";
import { grids, TRIANGLES } from "./shapes";

const SOURCE = "2 + sin(2*pi*x) + x*cos(2*pi*y)";
const SPEED = "sqrt((1 + y)^2 + (2 - x)^2)";

/** Both meshes are of right triangles, with this many legs along each side. */
export const triangles = (coarse: number, fine: number, diagonal: "rising" | "falling" = "rising") => ({
  ...TRIANGLES,
  ...grids(coarse, fine),
  diagonal,
});

/** Case (43): a contrast of 7 in a curved flow of unit speed. */
export const moderateContrast = (alpha: number, eps: number, mesh: SceneInput["mesh"]): SceneInput => ({
  parameters: { alpha, eps },
  mesh,
  medium: { background: "alpha * (1 + 0.75*cos(2*pi*x/eps)*sin(2*pi*y/eps))" },
  problem: { type: "advection-diffusion", source: SOURCE, velocity: [`(1 + y)/${SPEED}`, `(2 - x)/${SPEED}`] },
});

/** Case (50): a contrast of 101 in a straight flow. */
export const highContrast = (alpha: number, eps: number, mesh: SceneInput["mesh"]): SceneInput => ({
  parameters: { alpha, eps },
  mesh,
  medium: { background: "alpha * (1 + 100*cos(pi*x/eps)^2*sin(pi*y/eps)^2)" },
  problem: { type: "advection-diffusion", source: SOURCE, velocity: ["50*cos(0.3*pi)", "50*sin(0.3*pi)"] },
});

/** Figure 9: constant coefficients. */
export const uniformFlow = (alpha: number, mesh: SceneInput["mesh"]): SceneInput => ({
  parameters: { alpha },
  mesh,
  medium: { background: "alpha" },
  problem: { type: "advection-diffusion", source: 1, velocity: ["sqrt(0.5)", "sqrt(0.5)"] },
});
