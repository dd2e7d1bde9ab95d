// The sieve of Brown and Taralova (2015, section 4). The paper only draws its holes, so these discs stand in for them.
import type { SceneInput } from "../../core/study/scene/load";
import { disc, lattice, NO_FLUX } from "./shapes";

/** Where a disc's centre lies in its period: the paper's first layout and its second. */
const LAYOUTS = { inside: 0.5, vertices: 0 };
export type Layout = keyof typeof LAYOUTS;

/** Discs of radius 0.3ε, `across` to a side. The parameter `shift` moves them from one layout to the other. */
export const sieve = (layout: Layout, across: number, mesh: SceneInput["mesh"], kappa = 5) =>
  ({
    parameters: { eps: 1 / across, shift: LAYOUTS[layout] },
    mesh,
    medium: { background: kappa },
    perforations: [lattice(disc("shift*eps", "shift*eps", "0.3*eps"), "eps")],
    problem: { type: "diffusion", source: 16, boundary: { perforations: NO_FLUX } },
    method: { type: "msfem" },
  }) satisfies SceneInput;
