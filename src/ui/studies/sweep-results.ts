// What a sweep can plot, with names fit for an axis.
import { isTransport } from "../../core/equations/entries";
import { valueAt } from "../../core/scene/paths";
import type { Scene } from "../../core/study/scene/load";
import type { Summary } from "../../core/study/summary";
import { isAbsolute } from "../../core/study/summary-wording";
import { isStokes } from "../../store/pictures/flows";
import { percent, percentAbove, typeset } from "../../view/numbers";

type Has = (scene: Scene) => boolean;

const always: Has = () => true;
const carried: Has = ({ problem }) => isTransport(problem);
const withEnergy: Has = (scene) => !carried(scene);
const elliptic: Has = (scene) => !carried(scene) && !isStokes(scene);
const heat: Has = ({ problem }) => problem.type === "diffusion" && problem.transient;
const posing =
  (type: Scene["problem"]["type"]): Has =>
  ({ problem }) =>
    problem.type === type;

/** Columns of a result, in the order offered, each group with the scenes that have it. */
const GROUPS: [Has, Record<string, string>][] = [
  [withEnergy, { "errors.energy": "relative energy error" }],
  [always, { "errors.l2": "relative L² error" }],
  [heat, { "errors.overTime.energy": "relative energy error over all times" }],
  [(scene) => heat(scene) || carried(scene), { "errors.overTime.l2": "relative L² error over all times" }],
  [withEnergy, { "errors.h1": "relative broken H¹ seminorm error" }],
  [
    posing("advection-diffusion"),
    {
      "errors.h1Full": "relative H¹ error, with advection",
      "errors.h1Inner": "relative H¹ error off the outflow layer",
    },
  ],
  [
    posing("thermoelasticity"),
    {
      "errors.temperature.energy": "relative energy error of the temperature",
      "errors.temperature.l2": "relative L² error of the temperature",
    },
  ],
  [
    carried,
    {
      "errors.curve": "mean error at the outlet",
      "errors.l1": "relative L¹ error",
      "outlet.breakthrough": "time of breakthrough",
      "outlet.mean": "mean value at the end",
    },
  ],
  [
    posing("transport"),
    {
      "errors.means": "relative error of the cells' means, of mixed GMsFEM",
      "errors.flux": "relative flux error, of mixed GMsFEM",
    },
  ],
  [posing("two-phase"), { "outlet.oilCut": "oil cut at the end", "outlet.rate": "total rate at the end" }],
  [carried, { "basis.largest": "max |φ|, of MsFVEM" }],
  [
    isStokes,
    {
      "errors.pressure": "relative error of the pressure",
      "errors.coarsePressure": "relative error of the coarse pressure",
      "flow.rate": "flow rate",
      "flow.permeability": "permeability",
      "reference.flow.rate": "flow rate of the fine solution",
      "reference.flow.permeability": "permeability of the fine solution",
    },
  ],
  [
    ({ problem }) => valueAt(problem, ["exact"]) !== undefined,
    {
      "exact.errors.h1": "absolute H¹ seminorm error against the exact solution",
      "exact.errors.l2": "absolute L² error against the exact solution",
      "exact.errors.energy": "absolute energy error against the exact solution",
    },
  ],
  [(scene) => posing("diffusion")(scene) && !heat(scene), { "bound.energy": "guaranteed bound on the energy error" }],
  [withEnergy, { "history.count": "iterations", "jumps.rms": "mean jump across coarse edges" }],
  [elliptic, { "history.condition": "condition number", "diagnosis.expectedError": "expected error" }],
  [
    always,
    {
      "dofs.coarse": "coarse unknowns",
      "basis.firstLeftOut": "first left-out eigenvalue",
      ...Object.fromEntries(
        [..."₁₂₃₄₅₆"].map((digit, k) => [`inspect.eigenvalues.${k}`, `λ${digit} at the selection`]),
      ),
    },
  ],
  [
    elliptic,
    {
      "basis.layers": "layers used",
      "inspect.rate.amplitude": "amplitude decay per layer",
      "inspect.rate.energy": "energy decay per layer",
    },
  ],
  [always, { "seconds.offline": "offline seconds" }],
];

const merged = (groups: typeof GROUPS): Record<string, string> =>
  Object.assign({}, ...groups.map(([, results]) => results));

export const RESULTS = merged(GROUPS);

export const resultsFor = (scene: Scene) => merged(GROUPS.filter(([has]) => has(scene)));

/** Whether a result is a share, which the screen gives in per cent. Files keep the fraction. */
export const isShare = (column: string, result?: Pick<Summary, "warnings">): boolean =>
  /^(errors\.|bound\.energy$|jumps\.rms$|diagnosis\.expectedError$)/.test(column) &&
  !(result && isAbsolute(result, column.startsWith("errors.") ? column.replace("errors.", "") : "energy"));

export function resultText(column: string, value: number, result?: Pick<Summary, "warnings">): string {
  if (!isShare(column, result)) return typeset(value, column.startsWith("errors.") ? 3 : 4);
  return column === "bound.energy" ? percentAbove(value) : percent(value, 3);
}

/** A result that was chosen for another problem gives way to this one's first. */
export function resultFor(scene: Scene | undefined, column: string): string {
  const own = scene ? resultsFor(scene) : RESULTS;
  return Object.hasOwn(RESULTS, column) && !Object.hasOwn(own, column) ? Object.keys(own)[0] : column;
}
