import { equationFor } from "../../equations/equation";
import { PROBLEMS } from "../../equations/registry";
import { checkChanges } from "../../physics/medium/changing";
import { posedOf } from "../../physics/posed";
import { dimensionIn, isNonlinear, parametersSchema } from "../../scene/geometry";
import { valueAt } from "../../scene/paths";
import { Refusal } from "../../scene/refusal";
import { validate } from "../../scene/validate";
import { withScope } from "../../scene/values";
import { defaultMethod, methodLabel, objectionTo, variantNamed } from "../catalogue/choices";
import { METHODS, type Scene, type SceneInput, sceneSchema, VERSION } from "../catalogue/registry";
import { choiceInVersion1, methodInVersion1, migrated, saysVersion1 } from "./versions";

export type { Scene, SceneInput };

/** A name from the literature stands for a method and some of its options. Those that the scene gives come first. */
function withVariantSpelledOut(input: object): object {
  const [name, problem] = [valueAt(input, ["method", "type"]), valueAt(input, ["problem", "type"]) ?? "diffusion"];
  if (typeof name !== "string" || Object.hasOwn(METHODS, name) || !Object.hasOwn(PROBLEMS, String(problem)))
    return input;
  const choice = variantNamed(name, String(problem));
  const { type, options } = (choice && saysVersion1(input) ? choiceInVersion1(choice) : choice) ?? {};
  return { ...input, method: { ...options, ...(valueAt(input, ["method"]) as object), type } };
}

/** This comes before the fields are checked, since those of a flat problem would only be called unknown. */
function checkDimension(type: unknown, dimension: number): void {
  const [, equation] = Object.entries(PROBLEMS).find(([name]) => name === type) ?? [];
  if (equation && !equation.dimensions.includes(dimension))
    throw new Refusal(`${equation.label} is not built for ${dimension} dimensions.`, ["problem", "type"]);
}

/**
 * Checks each field of a scene and fills in the defaults of its version, without asking whether the fields go
 * together. The result is in the present version.
 */
export function draftScene(input: unknown): Scene {
  if (typeof input !== "object" || input === null || Array.isArray(input))
    throw new Refusal("A scene must be a JSON object.");
  const version = valueAt(input, ["version"]);
  if (typeof version === "number" && version > VERSION) {
    throw new Refusal(
      `this scene has format ${version}, and this Mesoscope reads format ${VERSION}. Update Mesoscope to open it.`,
      ["version"],
    );
  }
  const parameters = validate(parametersSchema, valueAt(input, ["parameters"]), ["parameters"]);
  const [old, spelled] = [saysVersion1(input), withVariantSpelledOut(input)];
  const dimension = dimensionIn(input);
  checkDimension(valueAt(input, ["problem", "type"]), dimension);
  const scene = withScope({ parameters, dimension }, () => validate(sceneSchema, old ? migrated(spelled) : spelled));
  if (valueAt(input, ["method"]) !== undefined) return scene;
  return { ...scene, method: old ? methodInVersion1(scene) : defaultMethod(scene) };
}

/** Validates a scene and fills in its defaults. All files, examples and edits pass through here. */
export function loadScene(input: unknown): Scene {
  const scene = draftScene(input);
  if (isNonlinear(scene) && !posedOf(scene).allows.includes("nonlinearity"))
    throw new Refusal("κ can depend on u only in steady diffusion.", ["medium"]);
  const equation = equationFor(scene.problem);
  equation.check(scene);
  checkChanges({ ...scene, problem: equation.heatProblem(scene.problem) ?? scene.problem });
  const objection = objectionTo(scene);
  if (objection) throw new Refusal(`${methodLabel(scene)} cannot solve this scene: ${objection}.`, ["method"]);
  return scene;
}
