import { sliceColumns } from "../../linalg/matrix";
import { ringsAround } from "../../mesh/patches";
import { decayOf, decayStages, onAllCells } from "../../multiscale/decay";
import { functionsOf, subscripted } from "../../multiscale/inspection";
import type { Solver } from "../../multiscale/method";
import { layerCount } from "../../multiscale/patches/patch-solver";
import { expanded } from "../../multiscale/space";
import { findModes, firstLeftOut, spectrumView, weightTex } from "../../multiscale/spectral/modes";
import type { SpectralOptions } from "../../multiscale/spectral/options";
import type { Loads } from "../../physics/loads";
import { Refusal } from "../../scene/refusal";
import type { Context } from "../../solvers/context";
import { memoryLimit } from "../../solvers/cost";
import { type Attempt, attempt, fitsInMemory, growLayers } from "./attempt";
import { type Auxiliary, auxiliarySpace, basisLoad, modeModel } from "./basis";
import { assess } from "./diagnosis";
import type { CemOptions } from "./options";
import { withZeroImaginary } from "./waves";

function solveAt(auxiliary: Auxiliary, loads: Loads, layers: CemOptions["layers"], context: Context): Promise<Attempt> {
  // The forecast made before the solve could only guess how many modes the cells would keep.
  if (!fitsInMemory(auxiliary, layers === "auto" ? 1 : layerCount(layers))) {
    throw new Refusal(
      `the modes kept need more than the limit of ${memoryLimit() / 1e9} GB. Use fewer layers or a lower threshold.`,
      ["method"],
    );
  }
  return layers === "auto"
    ? growLayers(auxiliary, loads, 1, context)
    : attempt(auxiliary, loads, layerCount(layers), context);
}

/** Wang, Fu and Chung, equation 13. */
const elasticModes = (options: CemOptions) => ({
  equation: String.raw`\begin{gathered}\int_K\!\sigma(\varphi):\varepsilon(v)=\lambda\int_K\!\tilde\kappa\,\varphi\cdot v\\${weightTex(options)}\end{gathered}`,
  note: "A free cell has three rigid motions, and each further stiff piece adds three that cost little. Here κ is Lamé's λ + 2μ.",
});

function basisTex({ form, coupling }: CemOptions, layers: number): string {
  const patch = Number.isFinite(layers) ? `K_{${layers}}` : String.raw`\Omega`;
  const [space, norm] = coupling === "dg" ? ["V_h", String.raw`{\mathrm{DG}}`] : ["H^1_0", "a"];
  const least = String.raw`\psi_j=\operatorname*{argmin}_{\psi\in ${space}(${patch})}\|\psi\|_${norm}^2`;
  return form === "relaxed"
    ? String.raw`${least}+\|\pi\psi-\varphi_j\|_{\tilde\kappa}^2`
    : String.raw`${least}\ \text{ with }\ \pi\psi=\varphi_j`;
}

/** Cheung et al. 2018, equations 6 and 8. */
const pairModes = (options: SpectralOptions) => ({
  equation: String.raw`\begin{gathered}a_K(\varphi,v)=\lambda\textstyle\sum_c\int_K\tilde\kappa_c\varphi_cv_c\\a(p,p)=\textstyle\sum_c\int\kappa_c|\nabla p_c|^2+\int\sigma(p_1-p_2)^2\\${weightTex(options)}\end{gathered}`,
  note: "One eigenproblem serves both continua. Each channel or fracture in either adds a tiny eigenvalue.",
});

/** Jin, Ye and Chung, equations 3 and 8. */
function waveTex({ form }: CemOptions): string {
  const local =
    form === "relaxed"
      ? String.raw`B(\psi_j,v)+s(\pi\psi_j-\varphi_j,\pi v)=0`
      : String.raw`\pi\psi_j=\varphi_j,\ \ B(\psi_j,v)=0\ \text{ if }\ \pi v=0`;
  return String.raw`\begin{gathered}${local}\\B=a-k^2(\cdot,\cdot)-ik(\sqrt\kappa\,\cdot,\cdot)_\Gamma\end{gathered}`;
}

export const cemSolver: Solver<CemOptions> = {
  async solve(model, loads, options, context) {
    const auxiliary = await auxiliarySpace(model, options, context);
    const solved = await solveAt(auxiliary, loads, options.layers, context);
    return {
      field: solved.field,
      expansion: solved.expansion,
      dofs: solved.dofs,
      broken: solved.broken,
      extras: solved.extras,
      warnings: [...auxiliary.warnings, ...solved.warnings],
      basis: { layers: solved.layers, firstLeftOut: firstLeftOut(auxiliary.modes) },
      assess: () => assess(auxiliary, loads, solved, context),
    };
  },

  async inspect(model, loads, cell, options, context) {
    const auxiliary = await auxiliarySpace(model, options, context);
    const { rule, patches } = auxiliary;
    const layers =
      options.layers === "auto"
        ? (await solveAt(auxiliary, loads, "auto", context)).layers
        : layerCount(options.layers);
    const [found] = await findModes(modeModel(model), rule, context, cell, 4);
    const waves = model.whole.wavenumber !== undefined;
    const kept = patches.prepared[cell].member.d.rows;
    const [local] = await patches.solve([basisLoad(auxiliary, cell)], layers, context);
    const [global] = await patches.solve([basisLoad(auxiliary, cell)], Infinity, context);
    const globalFields = onAllCells(model, global, patches.frames);
    const rings = ringsAround(model.partition, [cell]);
    const { vectors } = found.spectrum;
    const shown = sliceColumns(vectors, 0, Math.min(kept + 4, vectors.columns));
    return {
      spectrum: spectrumView(model, rule, { ...found, kept }),
      eigenproblem: waves || model.interfaceTerms ? undefined : { ...found, natural: rule.natural },
      decay: decayOf(model, globalFields, rings),
      support: rings.slice(0, layers + 1).flat(),
      rings,
      layers: Math.min(layers, rings.length - 1),
      stages: [
        {
          id: "modes",
          title: "Modes",
          equation: String.raw`\begin{gathered}\int_K\!\kappa\nabla\varphi\cdot\nabla v=\lambda\int_K\!\tilde\kappa\,\varphi v\\${weightTex(rule.options)}\end{gathered}`,
          note: "Each channel in the cell adds a mode with a tiny eigenvalue.",
          ...(model.whole.second && pairModes(rule.options)),
          ...(model.whole.lame && elasticModes(options)),
          functions: functionsOf([cell], waves ? withZeroImaginary(shown) : shown, subscripted("φ"), kept),
        },
        {
          id: "basis",
          title: "Basis function",
          equation: waves ? waveTex(options) : basisTex(options, layers),
          note: `π projects onto the kept modes of every cell in the patch.${waves ? " Nothing is minimised, and the test functions are the conjugates." : ""}`,
          functions: functionsOf(local.cells, expanded(local, patches.frames), subscripted("ψ")),
        },
        ...decayStages(
          model,
          globalFields,
          onAllCells(model, local, patches.frames),
          subscripted("ψ"),
          String.raw`\psi_j`,
          "basis function",
        ),
      ],
    };
  },
};
