import { expect, test } from "vitest";
import { loadScene } from "../../src/core/study/scene/load";
import { namesOf } from "../../src/ui/studies/variants";

function titles(problem, ...methods) {
  const variants = methods.map((method) => ({ method }));
  return namesOf(
    variants,
    variants.map(({ method }) => loadScene({ problem, method })),
  );
}

test("a variant's usual number is said only beside a namesake with another", () => {
  const dg = (modes) => ({ type: "stokes-gmsfem", coupling: "dg", modes });
  expect(titles({ type: "stokes" }, dg("auto"), { type: "stokes-cr" })).toEqual(["Conservative DG-GMsFEM", "CR3"]);
  expect(titles({ type: "stokes" }, dg(8), dg(16))).toEqual([
    "Conservative DG-GMsFEM, modes 8",
    "Conservative DG-GMsFEM, modes 16",
  ]);
});

test("options are named in words", () =>
  expect(titles({ type: "diffusion" }, { type: "msfem", localStep: 2 })[0]).toContain("local step 2"));
