// What a person sees first, on choosing another problem for the scene that the app opens on.
import { expect, test } from "vitest";
import { FIRST_EXAMPLE } from "../../src/content/examples/first";
import { viewSchema } from "../../src/core/io/view";
import { changeProblem } from "../../src/store/editing/posing";
import { currentScene } from "../../src/store/editing/scene";
import { showScene } from "../../src/store/saving/showing";
import { loadPinned, solve } from "../support";

/** The error changes little with the number of steps, so a few are enough. */
const STEPS = 4;

test.each(["advection-diffusion", "stokes", "two-phase", "thermoelasticity"])(
  "%s opens on an error below 0.07",
  async (type) => {
    showScene(loadPinned(FIRST_EXAMPLE.scene), viewSchema.parse({}));
    expect(changeProblem(type)).toBeUndefined();
    const { problem, ...scene } = currentScene();
    const { errors } = await solve({ ...scene, problem: { ...problem, ...("steps" in problem && { steps: STEPS }) } });
    expect(errors.energy ?? errors.l2).toBeLessThan(0.07);
  },
);
