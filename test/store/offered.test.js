import { expect, test } from "vitest";
import { EXAMPLES } from "../../src/content/examples";
import { choicesFor, methodOf, objectionTo } from "../../src/core/study/catalogue/choices";
import { offeredFor } from "../../src/core/study/catalogue/offered";
import { loadScene } from "../../src/core/study/scene/load";
import { inPlainWords } from "../../src/store/wording/complaints";

const idsFor = (type) => offeredFor(loadScene({ problem: { type }, method: { type: "fine" } })).map(({ id }) => id);

test("a problem is not offered the methods that can never solve it", () => {
  expect(idsFor("stokes")).not.toContain("ipdg-fine");
  expect(idsFor("advection-diffusion")).not.toContain("cem");
  expect(idsFor("elasticity")).not.toContain("msfem-lin");
  expect(idsFor("thermoelasticity")).not.toContain("online-uniform");
  expect(idsFor("diffusion")).toEqual(choicesFor("diffusion").map(({ id }) => id));
});

test("a method that can solve any example is offered for its problem", () => {
  for (const example of EXAMPLES) {
    const scene = loadScene(example.scene);
    const missing = choicesFor(scene.problem.type).filter(
      (choice) => !offeredFor(scene).includes(choice) && !objectionTo(scene, methodOf(choice)),
    );
    expect(missing, example.id).toEqual([]);
  }
});

const circle = (radius) => ({ type: "circle", center: [0.5, 0.5], radius });

test.each([
  [{ method: { type: "cem", modes: -1 } }, /^Modes per cell: /],
  [{ problem: { type: "diffusion", source: "2*" } }, /^Source f: /],
  [{ mesh: { refine: 0 } }, /^Refinement: /],
  [{ medium: { background: "nothing" } }, /^Background: /],
  [{ perforations: [circle(0.1), circle("(")] }, /^Hole shape 2, radius: /],
  [{ medium: { features: [{ shape: circle(0.1), value: "(" }] } }, /^Feature 1, value: /],
  [{ problem: { type: "elasticity" }, method: { type: "lod" } }, /^LOD cannot solve/],
])("the app names the field of %j as its control does", (input, wording) => {
  let refusal;
  try {
    loadScene(input);
  } catch (error) {
    refusal = error;
  }
  expect(inPlainWords(refusal, loadScene({}))).toMatch(wording);
});
