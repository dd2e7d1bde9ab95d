// How fast a basis function decays away from its site, and what localising it to a patch changes.

import { addScaled, column, difference, type Matrix, maxNorm, sum, zeros } from "../linalg/matrix";
import { partOf } from "../mesh/partition";
import { ringsAround } from "../mesh/patches";
import { cellEnergies } from "../physics/fields";
import type { Model } from "../physics/model";
import { fieldSizeOf } from "../physics/region";
import { type ConstructionStep, type Decay, functionsOf, type Label, type Section } from "./inspection";
import { type FunctionSet, type LocalBasis, partsOf } from "./space";

/** A function set's nodal values as fields of the whole partition, a column each. */
export function onAllCells(model: Model, set: FunctionSet, localBases: LocalBasis[]): Matrix {
  const fields = zeros(fieldSizeOf(model), set.values.columns);
  for (const [k, part] of partsOf(set, localBases).entries())
    fields.data.set(localBases[set.cells[k]].expand(part).data, model.cells[set.cells[k]].offset * fields.columns);
  return fields;
}

/** The geometric factor per layer that fits best, leaving out the core and what rounding has reached. */
function fittedRate(tail: number[], floor: number): number | undefined {
  const usable = [...tail.keys()].filter((k) => tail[k] > floor && (k > 0 || tail.length < 3));
  if (usable.length < 2) return undefined;
  const mean = sum(usable) / usable.length;
  return Math.exp(sum(usable.map((k) => (k - mean) * Math.log(tail[k]))) / sum(usable.map((k) => (k - mean) ** 2)));
}

/** What lies outside each ring. The fields are measured together, so the choice within a multiple eigenvalue has no effect. */
export function decayOf(model: Model, fields: Matrix, rings: number[][]): Decay {
  const energies = new Float64Array(model.cells.length);
  const squares = new Float64Array(fields.rows);
  for (let k = 0; k < fields.columns; k++) {
    const field = column(fields, k);
    addScaled(energies, 1, cellEnergies(model, field));
    for (let i = 0; i < field.length; i++) squares[i - (i % model.components)] += field[i] ** 2;
  }
  const heights = model.cells.map((cell) => Math.sqrt(maxNorm(partOf(squares, cell))));
  const beyond = (k: number) => rings.slice(k + 1).flat();
  const energyOf = (cells: number[]) => sum(cells.map((id) => energies[id]));
  const heightOf = (cells: number[]) => cells.reduce((most, id) => Math.max(most, heights[id]), 0);
  const tail = (measure: (cells: number[]) => number) => {
    const whole = measure(beyond(-1));
    return rings.slice(1).map((_, k) => (whole > 0 ? measure(beyond(k)) / whole : 0));
  };
  const [tailEnergy, tailAmplitude] = [tail(energyOf), tail(heightOf)];
  const rate = { energy: fittedRate(tailEnergy, 1e-26), amplitude: fittedRate(tailAmplitude, 1e-13) };
  return { tailEnergy, tailAmplitude, rate };
}

/** The part of an inspection that shows how the unlocalised functions decay around some cells. */
export function decayAround(model: Model, core: number[], global: Matrix, layers: number) {
  const rings = ringsAround(model.partition, core);
  const reached = Math.min(layers, rings.length - 1);
  const decay: Section = { kind: "decay", ...decayOf(model, global, rings), rings, layers: reached };
  return { decay, support: rings.slice(0, layers + 1).flat() };
}

export const patchTex = (layers: number): string => (Number.isFinite(layers) ? `K_{${layers}}` : String.raw`\Omega`);

/** The functions without localisation, and what the patches change. Both arguments cover all cells. */
export function decaySteps(
  model: Model,
  global: Matrix,
  local: Matrix,
  label: Label,
  tex: string,
  noun: string,
): ConstructionStep[] {
  const everywhere = [...model.cells.keys()];
  return [
    {
      id: "unlocalised",
      title: `Unlocalised ${noun}`,
      equation: String.raw`${tex}^{\mathrm{glo}}:\ \text{the same problem on all of }\Omega`,
      note: "Patches are harmless only if this has died away at their edge.",
      logarithmic: true,
      functions: functionsOf(everywhere, global, label),
    },
    {
      id: "difference",
      title: "Localisation error",
      equation: String.raw`${tex}^{\mathrm{glo}}-${tex}`,
      note: "What cutting the function off at the patch's edge changes.",
      logarithmic: true,
      functions: functionsOf(everywhere, difference(global, local), label),
    },
  ];
}
