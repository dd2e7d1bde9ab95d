// What to see in Chung, Efendiev and Li (2018).
import { variant } from "../scenes/methods";
import type { Pair } from "../scenes/shapes";
import { SHARP_FRONT, smallExample } from "../scenes/space-time-transport";
import { comparing, showing, sweeping } from "../views";
import { pinnedExamples } from "./example";

const modes = (count: number) => variant("st-transport-cg", { modes: count });
const polynomials = (order: number) => variant("st-transport-poly", { order });
const scene = smallExample(modes(8));
/** The middle channel crosses this cell. */
const selection: Pair = [0.5, 0.5];
const controls = ["method", "method.modes", "method.slabSteps"];

export const SPACE_TIME_TRANSPORT = pinnedExamples([
  {
    id: "carried-channels",
    title: "Channels carry a pattern ahead",
    note: "The flow is fastest in three channels, and the error lies along them. Green marks where the flow enters the chosen cell: upwinding reads its neighbours only there. Press Play.",
    scene,
    view: showing(["velocity", "solution", "reference", "error"], controls, { selection, frame: 25, contours: false }),
  },
  {
    id: "carried-basis-film",
    title: "A basis function rides the flow",
    note: "Press Play. A snapshot is a bump that the channel sweeps away. A basis function is a smooth pattern that it shears, and the same film starts anew with each slab.",
    scene,
    view: showing(["medium", "velocity", "stage:snapshots", "stage:basis"], controls, {
      selection,
      functionIndex: 1,
      frame: 2,
      camera: { center: selection, zoom: 3 },
    }),
  },
  {
    id: "carried-polynomials",
    title: "Modes against polynomials",
    note: "With 8 functions in each cell, and again with 27, modes that know the channels have a smaller error than polynomials in x, y and t.",
    scene,
    view: { ...comparing([modes(8), polynomials(1), modes(27), polynomials(2)]), contours: false },
  },
  {
    id: "carried-eigenvalue",
    title: "More modes, less error",
    note: "With more modes the first eigenvalue left out rises, and the error over space and time falls.",
    scene,
    view: sweeping({ "method.modes": "2, 5, 10, 20" }, { x: "basis.firstLeftOut", y: "errors.overTime.l2" }),
  },
  {
    id: "carried-front",
    title: "A sharp front overshoots",
    note: "Nothing limits these schemes, so u leaves [0, 1] at a front, on the fine grid too. Mass is still conserved. One mode is the upwind scheme on coarse cells: it keeps the bounds, and smears.",
    scene: SHARP_FRONT,
    view: { ...comparing(["st-transport-fine", modes(8), "st-transport-dg-no-os", modes(1)]), contours: false },
  },
]);
