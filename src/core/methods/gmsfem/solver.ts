import { hashOf } from "../../linalg/hash";
import { type Matrix, zeros } from "../../linalg/matrix";
import { energyNorm } from "../../problems/fields";
import { type Loads, totalLoad } from "../../problems/loads";
import type { Model } from "../../problems/model";
import { counted } from "../../scene/wording";
import { type CoarseSystem, galerkinSystem, solveOnline } from "../coarse-system";
import type { Context } from "../context";
import { functionsOf, subscripted } from "../inspection";
import { type Hats, linearHats, multiscaleHats } from "../local/extension";
import {
  findModes,
  firstLeftOut,
  type LocalModes,
  located,
  type ModeRule,
  modeWarnings,
  spectrumView,
  weightTex,
} from "../local/modes";
import { errorBound } from "../local/residual-bound";
import { flaggedSites, relativeError, soundVerdict, spectralMaps } from "../local/verdicts";
import type { Diagnosis, Solver } from "../method";
import { HARMONIC_TEX, harmonicLift, hatLift, nodalSpace, vertexFunction } from "../nodal/vertex-functions";
import { energyTask, type Family } from "../space";
import type { GmsfemOptions } from "./entry";

/** Channel modes alone leave errors of 30 to 80%; three more bring them near those of a fixed count. */
const SPARE_MODES = 3;

function ruleOf(model: Model, options: GmsfemOptions, chi: Hats): ModeRule {
  const hats = options.weight === "multiscale" ? chi : options.weight === "hats" ? linearHats(model) : undefined;
  return { site: "node", options, natural: true, hats, spare: SPARE_MODES };
}

/** The first `count` modes cell after cell, each row times its entry of `factors`. */
function modesByCell({ spectrum: { maps, vectors } }: LocalModes, count: number, factors?: Float64Array): Matrix {
  const values = zeros(
    maps.reduce((rows, map) => rows + map.length, 0),
    count,
  );
  let row = 0;
  for (const map of maps) {
    for (let i = 0; i < map.length; i++, row++) {
      const factor = factors ? factors[row] : 1;
      for (let k = 0; k < count; k++)
        values.data[row * count + k] = factor * vectors.data[map[i] * vectors.columns + k];
    }
  }
  return values;
}

/** The products χᵢψⱼ, zero on Dirichlet nodes (Efendiev, Galvis and Hou 2013, section 2.3). */
function products(model: Model, chi: Hats, local: LocalModes) {
  return {
    cells: local.cells,
    values: modesByCell(local, local.kept, vertexFunction(model, chi, local.id, true).values.data),
  };
}

/** Products and cell matrices are cached one by one, so that a moved shape leaves most of them standing. */
async function coarseSystem(model: Model, chi: Hats, modes: LocalModes[], context: Context): Promise<CoarseSystem> {
  const keysOn = model.cells.map((): string[] => []);
  const families: Family[] = [];
  for (const local of modes) {
    const corners = local.cells.map((id) => model.cells[id].vertices.indexOf(local.id));
    const key = hashOf(local.key, `${local.kept} ${corners} ${local.cells.map((id) => chi[id].key)}`);
    families.push({
      cells: local.cells,
      values: await context.remember(`products ${key}`, () => products(model, chi, local).values),
    });
    for (const [k, id] of local.cells.entries()) keysOn[id].push(`${key} ${k}`);
  }
  const space = nodalSpace(model, families);
  const requests = model.cells.map(({ key, operator }, id) => ({
    key: `${key} ${keysOn[id]}`,
    input: () => ({ operator, functions: space.functionsOn(id) }),
  }));
  return galerkinSystem(space, context, await context.map(energyTask, requests));
}

async function diagnose(
  model: Model,
  loads: Loads,
  rule: ModeRule,
  modes: LocalModes[],
  u: Float64Array,
  context: Context,
): Promise<Diagnosis> {
  const bound = await errorBound(
    model,
    totalLoad(loads),
    u,
    modes.map(({ cells }) => cells),
    context,
  );
  const expectedError = relativeError(bound, energyNorm(model, u));
  const flagged = flaggedSites(model, rule, modes);
  if (!flagged.length) return soundVerdict(model, rule, modes, [], expectedError);
  return {
    verdict: "mode-left-out",
    title: "A mode below the gap is left out.",
    message: `Around ${counted(flagged.length, "node")} there are more channels than modes, so the basis ties separate channels to one value.`,
    expectedError,
    ...located("node", flagged),
    fix: { label: "Choose modes automatically", method: { modes: "auto", overrides: [] } },
  };
}

export const gmsfemSolver: Solver<GmsfemOptions> = {
  async solve(model, loads, options, context) {
    const { rule, modes, system } = await context.remember(
      `gmsfem ${model.key} ${JSON.stringify(options)}`,
      async () => {
        const chi = await multiscaleHats(model, context);
        const rule = ruleOf(model, options, chi);
        const modes = await findModes(model, rule, context);
        return {
          rule,
          modes,
          system: await coarseSystem(model, chi, modes, context),
        };
      },
    );
    const { field, expansion, dofs, warnings } = solveOnline(
      system,
      loads,
      await harmonicLift(model, hatLift(model, loads), context),
      context,
    );
    return {
      field,
      expansion,
      dofs,
      warnings: [...modeWarnings(modes, rule), ...warnings],
      basis: { firstLeftOut: firstLeftOut(modes) },
      assess: async () => ({
        diagnosis: await diagnose(model, loads, rule, modes, field, context),
        maps: spectralMaps(model, rule, modes),
      }),
    };
  },

  async inspect(model, _loads, vertex, options, context) {
    const chi = await multiscaleHats(model, context);
    const rule = ruleOf(model, options, chi);
    const [local] = await findModes(model, rule, context, vertex, 4);
    const { cells, kept, spectrum } = local;
    return {
      spectrum: spectrumView(model, rule, local),
      eigenproblem: { ...local, natural: rule.natural },
      support: cells,
      stages: [
        {
          id: "modes",
          title: "Modes",
          equation: String.raw`\begin{gathered}\int_{\omega_i}\!\kappa\nabla\psi\cdot\nabla v=\lambda\int_{\omega_i}\!\tilde\kappa\,\psi v\\${weightTex(options)}\end{gathered}`,
          note: "Every fine function of the cells around the node is a snapshot. Each channel adds a mode that is constant along it.",
          functions: functionsOf(
            cells,
            modesByCell(local, Math.min(kept + 4, spectrum.values.length)),
            subscripted("ψ"),
            kept,
          ),
        },
        {
          id: "partition",
          title: "Partition of unity",
          equation: HARMONIC_TEX,
          note: "The MsFEM function of this node.",
          functions: functionsOf(cells, vertexFunction(model, chi, vertex, false).values, () => "χ"),
        },
        {
          id: "basis",
          title: "Basis function",
          equation: String.raw`\chi_i\,\psi_j,\quad j\le ${kept}`,
          note: "The products vanish at the neighbourhood's edge and on Dirichlet nodes.",
          functions: functionsOf(cells, products(model, chi, local).values, subscripted("χψ")),
        },
      ],
    };
  },
};
