import { expect, test } from "vitest";
import { loadScene } from "../../../src/core/study/scene/load";
import { candidatesFor } from "../../../src/core/study/verdict/fixes";

test("a fix that would take far longer than a large scene is not tried, but on a small one it is", async () => {
  const judgement = {
    diagnosis: { alarming: true, measured: true, expectedError: 0.05 },
    proposed: [{ sourceCorrector: "on" }, { layers: 3 }].map((method) => ({ label: "", method })),
  };
  const tried = async (coarse, refine) => {
    const scene = loadScene({ mesh: { coarse, refine }, method: { type: "cem", modes: 4, layers: 1 } });
    return (await candidatesFor(scene, judgement)).flatMap(({ fix }) => Object.keys(fix.method));
  };
  expect(await tried([4, 4, 4], 3)).toEqual(["sourceCorrector", "layers"]);
  expect(await tried([8, 8, 8], 5)).toEqual(["sourceCorrector"]);
});
