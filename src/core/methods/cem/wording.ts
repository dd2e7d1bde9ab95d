// The equations and sentences with which CEM explains itself.

import { type LocalModes, located } from "../../multiscale/spectral/modes";
import type { Model } from "../../physics/model";
import { formsOf } from "../../physics/operator";
import type { Warning } from "../../scene/refusal";
import { counted } from "../../scene/wording";
import type { CemOptions } from "./options";

export const PROJECTION = "π projects onto the kept modes of every cell in the patch.";

export function leastEnergy(relaxed: boolean, space: string, norm: string) {
  const least = String.raw`\psi_j=\operatorname*{argmin}_{\psi\in ${space}}\|\psi\|_${norm}^2`;
  const equation = relaxed
    ? String.raw`${least}+\|\pi\psi-\varphi_j\|_{\tilde\kappa}^2`
    : String.raw`${least}\ \text{ with }\ \pi\psi=\varphi_j`;
  return { equation, note: PROJECTION };
}

const leak = (where: string) =>
  `there are more channels${where} than modes. Basis functions leak along the channel that is left out, and do not decay.`;

/** The eigenproblem of a cell, a note on it, and what goes wrong when a mode below the gap is left out. */
const SCALAR = {
  eigenproblem: String.raw`\int_K\!\kappa\nabla\varphi\cdot\nabla v=\lambda\int_K\!\tilde\kappa\,\varphi v`,
  note: "Each channel in the cell adds a mode with a tiny eigenvalue.",
  leak: leak(""),
};

/** Wang, Fu and Chung, equation 13. */
const ELASTIC = {
  eigenproblem: String.raw`\int_K\!\sigma(\varphi):\varepsilon(v)=\lambda\int_K\!\tilde\kappa\,\varphi\cdot v`,
  note: "A free cell has three rigid motions, and each further stiff piece adds three that cost little. Here κ is Lamé's λ + 2μ.",
  leak: "there are too few modes for the three rigid motions of each stiff piece. Basis functions carry the motion that is left out along its piece, and do not decay.",
};

/** Cheung et al. 2018, equations 6 and 8. */
const TWO_CONTINUA = {
  eigenproblem: String.raw`a_K(\varphi,v)=\lambda\textstyle\sum_c\int_K\tilde\kappa_c\varphi_cv_c\\a(p,p)=\textstyle\sum_c\int\kappa_c|\nabla p_c|^2+\int\sigma(p_1-p_2)^2`,
  note: "One eigenproblem serves both continua. Each channel or fracture in either adds a tiny eigenvalue.",
  leak: leak(", in both continua together,"),
};

const BY_UNKNOWN = { scalar: SCALAR, complex: SCALAR, vector: ELASTIC, pair: TWO_CONTINUA };

export const modeWording = ({ whole }: Model) => BY_UNKNOWN[formsOf(whole).unknown];

/** Fewer than three modes would be an arbitrary part of the triple zero eigenvalue. */
export function rigidWarnings(found: LocalModes[], { modes }: Pick<CemOptions, "modes">): Warning[] {
  const few = typeof modes !== "number" ? [] : found.filter(({ asked }) => asked < 3);
  if (!few.length) return [];
  const message = `An elastic cell has three rigid motions, and at ${counted(few.length, "coarse cell")} fewer modes are asked for. A cell that nothing holds keeps all three regardless. Ask for 3 modes or more.`;
  return [{ code: "too-few-modes", message, ...located("cell", few) }];
}
