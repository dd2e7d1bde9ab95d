// The perforated squares of Le Bris, Legoll and Lozinski (2014), section 5, for its experiments and the examples.
import type { SceneInput } from "../../core/study/scene/load";
import { disc, grids, lattice } from "./shapes";

export const SINE_SOURCE = "sin(pi*x/2) * sin(pi*y/2)";

interface Discs {
  /** The period. */
  eps: number;
  /** The radius, as a share of the period. */
  radius: number;
  /** The centres' offset from the middle of a period along both axes, as a share of it. */
  shift: number;
  source: number | string;
  /** Cells along each side. */
  coarse: number;
  fine: number;
}

/** A square lattice of penalised discs. */
export const discs = ({ eps, radius, shift, source, coarse, fine }: Discs): SceneInput => ({
  parameters: { eps, shift },
  mesh: grids(coarse, fine),
  perforations: [lattice(disc("(0.5 + shift)*eps", "(0.5 + shift)*eps", `${radius}*eps`), "eps")],
  problem: { type: "diffusion", source, holes: "penalised" },
});

/** The tests of section 5.2. No coarse edge meets a hole in its Test 1, and in Test 2 every vertex lies in one. */
export const TEST_1: Discs = { eps: 0.1, radius: 0.2, shift: 0, source: 1, coarse: 5, fine: 200 };
export const TEST_2: Discs = { ...TEST_1, shift: 0.5 };

/** The medium of section 5.1, with a period of 1/12 for its 0.03. */
export const DENSE: Discs = { eps: 1 / 12, radius: 0.35, shift: 0, source: SINE_SOURCE, coarse: 8, fine: 192 };
