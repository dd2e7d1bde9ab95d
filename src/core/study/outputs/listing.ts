import type { Fluxes } from "../../physics/fluxes/outflows";

/** A flux below this share of the largest is rounding. */
const ROUNDING = 1e-12;

/** The fluxes by the names under which they are shown, with the groups after the sides. */
export function listedFluxes({ groups = {}, stored, compression, ...sides }: Fluxes): [name: string, value: number][] {
  const named = [
    ...Object.entries(sides),
    ...Object.entries(groups).map(([name, value]): [string, number] => [`group "${name}"`, value]),
    ...Object.entries({ stored, compression }),
  ].filter((entry): entry is [string, number] => entry[1] !== undefined);
  const largest = Math.max(...named.map(([, value]) => Math.abs(value)));
  return named.map(([name, value]) => [name, Math.abs(value) > ROUNDING * largest ? value : 0]);
}
