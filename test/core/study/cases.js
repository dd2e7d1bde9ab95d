import { expect, test } from "vitest";
import { inspectionNumbers } from "../../../src/core/study/inspection-numbers";
import { expectNear, inspect, readCase, solve } from "../../support";

// expected.json comes from independent implementations. Rounding reaches about 1e-6 in the errors at a contrast of 1e8.
const TOLERANCES = {
  dofs: [0, 0],
  reference: [1e-6, 0],
  errors: [1e-4, 0],
  eigenvalues: [1e-5, 1e-8],
  tailEnergy: [1e-3, 1e-11],
  tailAmplitude: [1e-3, 1e-8],
};

function expectMatch(actual, expected) {
  const entries = Object.keys(TOLERANCES).flatMap((group) =>
    Object.entries(expected[group] ?? {}).map(([key, value]) => [group, key, value]),
  );
  expect(entries.length).toBeGreaterThan(2);
  for (const [group, key, value] of entries) expectNear(actual[group][key], value, ...TOLERANCES[group]);
}

/** Tests the scenes of a folder of test/cases whose names pass `wanted`. */
export function testCases(folder, wanted = () => true) {
  const cases = Object.entries(readCase(`${folder}/expected`)).filter(([name]) => wanted(name));

  test.each(cases)("%s has the independently computed norms and errors", async (name, expected) => {
    expectMatch(await solve(readCase(`${folder}/${name}`), { diagnose: false }), expected);
  });

  test.each(cases.filter(([, expected]) => expected.inspect))(
    "%s has the independently computed spectrum and tails",
    async (name, expected) => {
      expectMatch(
        inspectionNumbers(await inspect(readCase(`${folder}/${name}`), "cell", expected.inspect.cell)),
        expected.inspect,
      );
    },
  );
}
