// The media of Chamoin and Legoll (2018, section 6), for their paper's rows, the examples and the lesson.
import type { SceneInput } from "../../core/study/scene/load";
import { grids, onSides, rectangle } from "./shapes";

/** The medium of section 6.2. */
export const periodic = (fine: number, eps = 0.04, coarse = 5): SceneInput => ({
  parameters: { eps },
  mesh: grids(coarse, fine),
  medium: { background: "1 / ((2 + 1.8*cos(2*pi*(x - 0.5)/eps)) * (2 + 1.8*cos(2*pi*(y - 0.5)/eps)))" },
  problem: { type: "diffusion", source: -1 },
});

const R2 = "((x - 0.5)^2 + (y - 0.5)^2)";

/** The rings of section 6.3. A lower `steepness` widens the rings, for a coarser fine grid. */
export const rings = (fine: number, steepness = 20): SceneInput => ({
  mesh: grids(5, fine),
  medium: { background: `2 + 1.8*cos(2*pi*tanh(${steepness}*(sqrt${R2} - 0.3))/0.2)` },
  problem: { type: "diffusion", source: -1, boundary: onSides({ dirichlet: R2 }) },
});

const CRACKED = "64/(9*sqrt(17)) * (sin(2*pi*(x - 0.5)/eps) + 9/8) * (cos(2*pi*(y - 0.5)/eps) + 9/8)";
/** The solution √r sin(θ/2) about the tip. */
const AT_TIP = `sqrt(abs(sqrt${R2} - (x - 0.5))/2)`;

/** The crack of section 6.4, with a hole two fine cells wide as the slit. */
export const slit = (fine: number, eps: number, coarse: number): SceneInput => ({
  parameters: { eps },
  mesh: grids(coarse, fine),
  medium: { background: CRACKED },
  perforations: [rectangle([0.5, 0.5 - 1 / fine], [1, 0.5 + 1 / fine])],
  problem: { type: "diffusion", source: 0, boundary: onSides({ dirichlet: AT_TIP }) },
});

/** The upper half of section 6.4, which is symmetric about its slit. A huge Robin coefficient imposes u = 0 there. */
export const halfSlit = (fine: number): SceneInput => ({
  parameters: { eps: 0.04 },
  domain: { origin: [0, 0.5], size: [1, 0.5] },
  mesh: { coarse: [8, 4], refine: fine / 8 },
  medium: { background: CRACKED },
  problem: {
    type: "diffusion",
    source: 0,
    boundary: { ...onSides({ dirichlet: AT_TIP }), bottom: { robin: { alpha: "1e10*(x > 0.5)" } } },
  },
});

const BY_PERIOD = { type: "adaptive" as const, period: ["eps", "eps"] as [string, string], tolerance: 0.2, splits: 2 };

/** These scenes are lighter than the paper's, so that they solve in about a second. */
export const WAVY = { ...periodic(120, 0.08), method: { type: "msfem" } } satisfies SceneInput;
export const ADAPTED_WAVY = { ...WAVY, method: BY_PERIOD } satisfies SceneInput;
export const ADAPTED_SLIT = { ...slit(128, 0.0625, 4), method: BY_PERIOD } satisfies SceneInput;
export const ADAPTED_RINGS = {
  ...rings(160, 10),
  method: { ...BY_PERIOD, period: [0.025, 0.025], tolerance: 0.25 },
} satisfies SceneInput;
