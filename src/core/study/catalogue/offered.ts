// Which methods are worth listing for a problem: those that can solve some scene of it.

import { PROBLEMS } from "../../equations/registry";
import type { Setup } from "../../physics/setup";
import type { Scene } from "../scene/load";
import { type Choice, choicesFor, methodOf, setupOf } from "./choices";
import { methodEntry } from "./registry";

const MESHES = [
  { cells: "quads", partition: "grid" },
  { cells: "fitted", partition: "triangles" },
] as const;

/** Every way to set the switches that the problem leaves open, on a regular and on a fitted mesh. */
function setupsLike(scene: Scene): Setup[] {
  const own = setupOf(scene);
  const { shape } = PROBLEMS[scene.problem.type].options;
  const fixed = [!("transient" in shape) && "transient", !("tolerance" in shape) && "nonlinear"];
  const switches = Object.entries(own).filter(([key, value]) => typeof value === "boolean" && !fixed.includes(key));
  return switches.reduce<Setup[]>(
    (setups, [key]) => setups.flatMap((setup) => [false, true].map((on) => ({ ...setup, [key]: on }))),
    MESHES.map((mesh) => ({ ...own, parameters: ["mu"], mesh: { ...own.mesh, ...mesh } })),
  );
}

const known = new Map<string, Choice[]>();

/** The choices that can solve the scene's problem, if not on this scene then on another. */
export function offeredFor(scene: Scene): Choice[] {
  const { type } = scene.problem;
  const found = known.get(type);
  if (found) return found;
  const setups = setupsLike(scene);
  const offered = choicesFor(type).filter((choice) => {
    const [{ objection }, method] = [methodEntry(choice.type), methodOf(choice)];
    return setups.some((setup) => !objection?.(setup, method));
  });
  known.set(type, offered);
  return offered;
}
