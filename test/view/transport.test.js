import { expect, test } from "vitest";
import { loadScene } from "../../src/core/study/scene/load";
import { pictureOf } from "../../src/store/pictures/pictures";

const scalar = () => ({ values: Float32Array.of(1), min: 1, max: 1, scale: 1, box: [0, 0, 1, 1], tiles: [1, 1] });

/** Which marks the velocity and a scalar basis function get, when each panel asks for `look`. */
function marksIn(problem, look) {
  const origin = { scene: loadScene({ problem, method: { type: "fine" } }), medium: scalar() };
  const velocity = { ...scalar(), parts: { kind: "flow", x: scalar(), y: scalar() } };
  const fields = [
    { id: "velocity", palette: "magnitude", raster: velocity, origin },
    { id: "stage:basis", palette: "signed", raster: scalar(), origin, step: {} },
  ];
  return fields
    .map((field) => pictureOf(field, fields, look, true))
    .map((picture) => ["arrows", "streamlines", "particles"].filter((mark) => picture[mark]));
}

test("a tracer's flow is drawn on its velocity, and on other fields only when asked for", () => {
  expect(marksIn({ type: "transport" }, {})).toEqual([["streamlines"], []]);
  expect(marksIn({ type: "transport" }, { particles: true })[1]).toEqual(["particles"]);
});

test("a flow that changes is not drawn over other fields", () => {
  expect(marksIn({ type: "two-phase", mobility: "updated" }, { streamlines: true })).toEqual([["streamlines"], []]);
});
