// A problem's one or two media, with their capacities and fractures.
import { cellCentres } from "../mesh/mesh";
import { compile, type Value } from "../scene/expression";
import type { Path, Warning } from "../scene/refusal";
import { guarded } from "./checked";
import { sampleFractures } from "./fractures";
import { sampleMedium } from "./medium";
import type { Continuum, Operator } from "./operator";
import { fracturesIn, type ProblemScene, posedOf } from "./posed";
import type { Region } from "./region";

export function sampleContinua(
  scene: ProblemScene,
  region: Region,
  state?: Float64Array,
): Continuum & Pick<Operator, "second"> & { owners: Uint16Array; warnings: Warning[] } {
  const { medium, parameters } = scene;
  const { pair, time } = posedOf(scene);
  const isLine = fracturesIn(scene);
  const warnings: Warning[] = [];
  const atCentres = (formulaOf: (cell: number) => (x: number, y: number) => number) => {
    const centres = cellCentres(region.mesh);
    return Float64Array.from(region.kept, (_, c) => formulaOf(c)(centres[2 * c], centres[2 * c + 1]));
  };
  const capacityOf = (value: Value, path: Path) => guarded(compile(value, parameters), "c", "positive", path);

  const continuum = (number: number): Continuum & { owners: Uint16Array } => {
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
    );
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
  const exchange = guarded(compile(pair.exchange, parameters), "σ", "not negative", ["problem", "exchange"]);
  return { ...first, second: { ...second, exchange: atCentres(() => exchange) }, warnings };
}
