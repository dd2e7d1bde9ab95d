import { variant } from "../../../src/content/scenes/methods";
import { recipeOf } from "../../../src/core/methods/msfem/options";
import { offline } from "../../../src/core/methods/msfem/solve";
import { study } from "../../support";

export { variant };

export const MESHES = {
  rectangles: {},
  "fine triangles": { cells: "triangles" },
  triangles: { cells: "triangles", partition: "triangles" },
  "falling triangles": { cells: "triangles", partition: "triangles", diagonal: "falling" },
};

/** No symmetry, and no whole number of periods in a cell. */
export const ROUGH = { background: "(2 + 1.8*sin(41*x + 7*y))/(2 + 1.5*cos(33*y - 5*x))" };

export const rough = (mesh, method, rest) => ({
  domain: { size: [1, 0.6] },
  mesh: { coarse: [4, 3], refine: 6, ...MESHES[mesh] },
  medium: ROUGH,
  method,
  ...rest,
});

export const fieldOf = async (scene) => (await study(scene, { reference: false })).outcome.field;

export async function basisOf(scene) {
  const solved = await study(scene, { reference: false });
  const { basis } = await offline(solved.model, recipeOf(solved.scene.method), solved.run);
  return { basis, ...solved };
}

/** The order p of errors that behave like 2^(−p) from one to the next. */
export const orders = (errors) => errors.slice(1).map((error, k) => Math.log2(errors[k] / error));
