import { afterEach, expect, test } from "vitest";
import { loadScene } from "../../src/core/study/scene/load";
import { beginDrag } from "../../src/store/editing/drawing";
import { currentScene, useScene } from "../../src/store/editing/scene";
import { groupValues, withGroupValue } from "../../src/store/editing/shapes";
import { useSession } from "../../src/store/session";
import { circle } from "../support";

afterEach(() => {
  for (const store of [useScene, useSession]) store.setState(store.getInitialState());
});

function drawn(scene, session, from, to) {
  useScene.setState({ scene: loadScene({ mesh: { coarse: [4, 4] }, ...scene }) });
  useSession.setState({ tool: "inclusion", ...session });
  const drag = beginDrag(from, 0.01);
  drag.move(to);
  drag.end(true);
  return currentScene().medium.features[0];
}

test("a new inclusion has the usual contrast to the background", () => {
  expect(drawn({ medium: { background: 1e-13 } }, {}, [0.5, 0.5], [0.6, 0.5]).value).toBe(1e-9);
});

test.each([
  ["circle", { center: [0.5, 0.5], radius: 0.25 }],
  ["ellipse", { radii: [0.25, 0.25] }],
  ["rectangle", { min: [0.5, 0.25], max: [0.75, 0.5] }],
])("with coarse snapping, a short drag makes a %s of one step", (outline, shape) => {
  expect(drawn({}, { snap: "coarse", outline }, [0.51, 0.51], [0.56, 0.49]).shape).toMatchObject(shape);
});

test("every group of cells has a κ to set, and a new one lies under drawn shapes", () => {
  const cellGroups = ["a", "b"].map((name, k) => ({ name, cells: [k] }));
  const data = { points: [0, 0, 1, 0, 1, 1, 0, 1], cells: [0, 1, 2, -1, 0, 2, 3, -1], cellGroups, lineGroups: [] };
  const features = [{ shape: circle(0.5, 0.5, 0.1), value: 9 }];
  const scene = loadScene({ mesh: { cells: "imported", data }, medium: { features } });
  const changed = withGroupValue(withGroupValue(scene, "b", 5), "b", 6);
  expect(Object.fromEntries(groupValues(changed))).toEqual({ a: 1, b: 6 });
  expect(changed.medium.features.map(({ value }) => value)).toEqual([6, 9]);
});
