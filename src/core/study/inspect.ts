import type { Inspection } from "../methods/inspection";
import type { Site } from "../methods/method";
import type { Point } from "../scene/figures";
import { Refusal } from "../scene/refusal";
import { methodEntry } from "./registry";
import type { Study } from "./solve";

export interface Target {
  site: Site | "edge";
  at: Point;
}

/** The construction of the basis at one coarse cell or node. */
export async function inspectSite({ scene, model, loads, run }: Study, { site, at }: Target): Promise<Inspection> {
  const { label, inspects, load } = methodEntry(scene.method.type);
  if (!load || !inspects)
    throw new Refusal(`"${scene.method.type}" has no basis functions to inspect.`, ["method", "type"]);
  if (site !== inspects)
    throw new Refusal(
      `${label} builds its basis per coarse ${inspects}, so inspect a ${inspects} and not ${site === "edge" ? "an" : "a"} ${site}.`,
    );
  const { coarse, blocksAtVertex } = model.partition;
  const places = site === "cell" ? coarse.cellPlaces : coarse.vertexPlaces;
  const id = places.findIndex(([i, j]) => i === at[0] && j === at[1]);
  const name = `${site} (${at.join(", ")})`;
  if (id < 0)
    throw new Refusal(`There is no ${name}: they run from (0, 0) to (${places[places.length - 1].join(", ")}).`);
  if ((site === "cell" ? [id] : blocksAtVertex[id]).every((cell) => !model.cells[cell].nodes.length)) {
    throw new Refusal(`Holes leave nothing at ${name}, so it has no basis functions.`);
  }
  return (await load()).inspect(model, loads, id, scene.method, run);
}

/** What `inspect --json` prints. A method without a spectrum or tails gives empty lists. */
export function inspectionNumbers({ spectrum, decay, layers }: Inspection<unknown>) {
  return {
    eigenvalues: spectrum?.values ?? [],
    tailEnergy: decay?.tailEnergy ?? [],
    tailAmplitude: decay?.tailAmplitude ?? [],
    modes: spectrum?.kept,
    threshold: spectrum?.threshold,
    layers,
    rate: decay?.rate,
  };
}
