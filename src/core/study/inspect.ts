import type { Inspection } from "../methods/inspection";
import type { Site } from "../methods/method";
import type { Point } from "../scene/figures";
import { Refusal } from "../scene/refusal";
import { methodEntry } from "./registry";
import type { Scene } from "./scene";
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

/** The cell or node that holds a place, given as shares of the domain's sides, for whichever the method inspects. */
export function targetNear({ mesh, method }: Scene, place: [number, number]): Target | undefined {
  const site = methodEntry(method.type).inspects;
  const [i, j] = mesh.coarse.map((count, d) =>
    site === "node" ? Math.round(place[d] * count) : Math.min(count - 1, Math.floor(place[d] * count)),
  );
  return site && { site, at: [i, j] };
}
