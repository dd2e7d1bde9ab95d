// A problem's one or two media, with their capacities and fractures.
import { extremes, sum } from "../../linalg/matrix";
import { cellCentres, type Mesh, sideOf } from "../../mesh/mesh";
import { compile, type Value } from "../../scene/expression";
import { type Path, Refusal, type Warning } from "../../scene/refusal";
import { guarded } from "../checked";
import type { Material, Operator } from "../operator";
import { fracturesIn, type ProblemScene, posedOf } from "../posed";
import type { Region } from "../region";
import { sampleFractures, sideKappa } from "./fractures";
import { checkContrast, sampleMedium } from "./sampling";

const EXCHANGE = ["problem", "exchange"];

/** The largest κ, with each fracture spread over the cells beside it. */
const stiffest = (mesh: Mesh, { kappa, lines }: Material): number =>
  Math.max(
    extremes(kappa)[1],
    ...(lines?.conductance ?? []).map(
      (values, side) => extremes(values.map((_, c) => sideKappa(mesh, lines, c, side)))[1],
    ),
  );

/** Too strong an exchange drowns κ in rounding. Where it alone ties the two levels, too weak a one is drowned itself. */
function checkExchange(
  mesh: Mesh,
  both: Material[],
  exchange: Float64Array,
  alone: boolean,
  warnings: Warning[],
): void {
  const perCell = exchange.map((value, c) => value * sideOf(mesh, c, 0).length ** 2);
  const against = perCell.map((value, c) => value / (both[0].kappa[c] + both[1].kappa[c]));
  checkContrast(extremes(against)[1], warnings, "σh² against κ", EXCHANGE);
  if (!alone) return;
  if (!sum(perCell))
    throw new Refusal(
      "with σ = 0 and no Dirichlet or Robin boundary, nothing ties one pressure's level to the other's. Raise σ, or hold a side.",
      EXCHANGE,
    );
  const most = Math.max(...both.map((continuum) => stiffest(mesh, continuum)));
  checkContrast(most / sum(perCell), warnings, "with no side held, κ against ∫σ", EXCHANGE);
}

export function sampleContinua(
  scene: ProblemScene,
  region: Region,
  state?: Float64Array,
): Material & Pick<Operator, "second"> & { owners: Uint16Array; warnings: Warning[] } {
  const { medium, parameters } = scene;
  const { pair, time } = posedOf(scene);
  const isLine = fracturesIn(scene);
  const warnings: Warning[] = [];
  const atCentres = (formulaOf: (cell: number) => (x: number, y: number) => number) => {
    const centres = cellCentres(region.mesh);
    return Float64Array.from(region.kept, (_, c) => formulaOf(c)(centres[2 * c], centres[2 * c + 1]));
  };
  const capacityOf = (value: Value, path: Path) => guarded(compile(value, parameters), "c", "positive", path);

  const continuum = (number: number): Material & { owners: Uint16Array } => {
    const own = [...medium.features.keys()].filter(
      (k) => !pair || [number, "both"].includes(medium.features[k].continuum ?? 1),
    );
    const background =
      pair && number === 2 ? { value: pair.background, path: ["problem", "secondBackground"] } : undefined;
    const { warnings: found, ...sampled } = sampleMedium(scene, region, state, {
      features: own.filter((k) => !isLine[k]),
      background,
    });
    warnings.push(...found.filter(({ message }) => !warnings.some((other) => other.message === message)));
    const base = pair?.capacities[number - 1] ?? 1;
    const lines = sampleFractures(
      scene,
      region.mesh,
      own.filter((k) => isLine[k]),
      base,
      warnings,
      state,
    );
    if (lines) {
      const contrast = stiffest(region.mesh, { ...sampled, lines }) / extremes(sampled.kappa)[0];
      checkContrast(contrast, warnings, "a fracture, spread over one fine cell,");
    }
    if (!time || (base === 1 && own.every((k) => medium.features[k].capacity === undefined)))
      return { ...sampled, lines };
    const formulas = [
      capacityOf(base, ["problem", "capacities", number - 1]),
      ...medium.features.map(({ capacity = base }, k) => capacityOf(capacity, ["medium", "features", k, "capacity"])),
    ];
    return { ...sampled, lines, capacity: atCentres((c) => formulas[sampled.owners[c]]) };
  };

  const first = continuum(1);
  if (!pair) return { ...first, warnings };
  const { owners: _, ...second } = continuum(2);
  const sigma = guarded(compile(pair.exchange, parameters), "σ", "not negative", EXCHANGE);
  const exchange = atCentres(() => sigma);
  checkExchange(region.mesh, [first, second], exchange, region.pureNeumann && !time, warnings);
  return { ...first, second: { ...second, exchange }, warnings };
}
