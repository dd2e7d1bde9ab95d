// What to see in Alekseev, Vasilyeva, Kalachikova and Chung (2021).
import {
  bothFamilies,
  elastic,
  fiveHoles,
  HOLED_CELL,
  laplace,
  outerModes,
  PARABOLIC,
  thermoelastic,
} from "../scenes/hole-data";
import { comparing, cutAt, panels, sweeping } from "../views";
import { pinnedExamples } from "./example";

const HEATED = fiveHoles(laplace(2), bothFamilies(12));
const MODES = { "method.modes": "2, 4, 8, 12, 16, 24, 32" };

export const HOLE_DATA = pinnedExamples([
  {
    id: "hole-data-cell",
    title: "A cell's three kinds of function",
    note: "Outer modes answer the cell's outline, perforation modes its hole, and the bubble a source. The last two vanish on the outline.",
    scene: HEATED,
    view: { ...panels("stage:snapshots", "stage:modes", "stage:perforation", "stage:bubble"), ...HOLED_CELL },
  },
  {
    id: "hole-data-families",
    title: "With and without perforation modes",
    note: "The holes are hot. Outer modes alone leave a cold ring round each of them, which the perforation modes fill.",
    scene: HEATED,
    view: { ...comparing([outerModes(12), bothFamilies(12)]), contours: false, cut: cutAt(0.62) },
  },
  {
    id: "hole-data-modes",
    title: "More outer modes do not help",
    note: "Without perforation modes the error stays above 100%. With them it falls to a floor that constant facet data set.",
    scene: HEATED,
    view: sweeping(MODES, { methods: ["dg-gmsfem-outer", "dg-gmsfem-perforation"] }),
  },
  {
    id: "hole-data-grids",
    title: "Modes on an unstructured grid",
    note: "These cells are unstructured. Choose another partition, under Mesh and More options, and run again: straight outlines need the fewest modes.",
    scene: fiveHoles(laplace(2), bothFamilies(12), { partition: "unstructured" }),
    view: sweeping(MODES, { methods: ["dg-gmsfem-perforation"] }),
  },
  {
    id: "hole-data-jagged",
    title: "Jumps between jagged cells",
    note: "With eight modes, neighbours cannot match along their edges, and the surface tears there. Raise the modes to 24.",
    scene: fiveHoles(laplace(2), bothFamilies(8), { partition: "unstructured" }),
    view: { ...panels("solution 3D", "error"), contours: false },
  },
  {
    id: "hole-data-pressure",
    title: "Pressure in the holes",
    note: "The holes swell, and the stress gathers at their rims. Switch off the perforation modes, and most of it is lost.",
    scene: fiveHoles(elastic(2), { ...bothFamilies(16), traces: "linear" }, { refine: 7 }),
    view: { ...panels({ field: "solution", part: "stress" }, { field: "reference", part: "stress" }), contours: false },
  },
  {
    id: "hole-data-heat",
    title: "Heat spreads from the holes",
    note: "Press Play. One basis serves every step, and does worst at the start, when the heat lies in thin rings.",
    scene: fiveHoles({ ...PARABOLIC, endTime: 0.02 }, bothFamilies(16)),
    view: { ...panels("solution", "reference"), frame: 5, contours: false },
  },
  {
    id: "hole-data-thermoelastic",
    title: "Heat that deforms",
    note: "Press Play. The temperature's gradient pushes the material away from the hot holes, and lets go as the heat evens out.",
    scene: fiveHoles(
      { ...thermoelastic(2), endTime: 0.3, steps: 24 },
      { ...bothFamilies(16), traces: "linear" },
      { refine: 6 },
    ),
    view: {
      ...panels({ field: "solution", part: "temperature" }, { field: "solution", arrows: true }),
      frame: 2,
      contours: false,
    },
  },
]);
