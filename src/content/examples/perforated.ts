import { DENSE, discs, SINE_SOURCE, TEST_2 } from "../scenes/disc";
import { comparing, showing, sweeping } from "../views";
import { pinnedExamples } from "./example";

const LINEAR = { type: "msfem", bubbles: true } as const;
const CROUZEIX_RAVIART = { ...LINEAR, edges: "crouzeix-raviart" } as const;

/** Few enough holes to a cell that its functions can be read as surfaces. */
const FEW_HOLES = discs({ eps: 0.15, radius: 0.2, shift: 0, source: 1, coarse: 4, fine: 128 });
const MANY_HOLES = discs({ ...DENSE, coarse: 4, fine: 144 });

const surfaces = (last: string) => showing(["stage:basis 3D", "stage:bubble 3D", "solution", last], ["method"]);

export const PERFORATED = pinnedExamples([
  {
    id: "edge-function",
    title: "An edge function and its bubbles",
    note: "Crouzeix-Raviart functions are given only their means on the edges. So they jump there, and the bubbles are not zero there.",
    scene: { ...FEW_HOLES, method: CROUZEIX_RAVIART },
    view: { ...surfaces("extra:jumps"), site: "edge", selection: [0.5, 0.375] },
  },
  {
    id: "pinched-bubbles",
    title: "A node function and its bubbles",
    note: "With data on the edges nothing jumps, and every bubble is pinched to zero there. Try linear data: they run straight through the holes.",
    scene: { ...FEW_HOLES, method: { ...LINEAR, edges: "oscillatory" } },
    view: { ...surfaces("error"), site: "node", selection: [0.5, 0.5] },
  },
  {
    id: "shifted-holes",
    title: "Holes on the coarse edges",
    note: "Holes on the edges dig a grid of valleys into the linear solution, but not into Crouzeix-Raviart's. Shift them off, to 0. On the way, at 0.3, they graze the edges and both methods suffer.",
    scene: { ...discs({ ...TEST_2, source: SINE_SOURCE, fine: 150 }), method: CROUZEIX_RAVIART },
    view: { ...comparing([LINEAR, CROUZEIX_RAVIART]), grid: false, contours: false, controls: ["parameters.shift"] },
  },
  {
    id: "empty-cells",
    title: "With and without bubbles",
    note: "Functions without a source die out among the holes, so without bubbles the middles of the cells are empty, whatever the edges are given.",
    scene: { ...MANY_HOLES, method: CROUZEIX_RAVIART },
    view: {
      ...comparing([LINEAR, CROUZEIX_RAVIART].flatMap((method) => [{ ...method, bubbles: false }, method])),
      contours: false,
      controls: ["coarse"],
    },
  },
  {
    id: "holes-against-coarse-size",
    title: "Ten methods among holes",
    note: "Bubbles help every method, and Crouzeix-Raviart with bubbles is best on every grid. The curves jump about as edges meet or miss the holes.",
    scene: { ...MANY_HOLES, method: CROUZEIX_RAVIART },
    view: sweeping(
      { coarse: "4, 6, 8, 12, 16" },
      {
        methods: [
          ...["coarse-fem", "coarse-q1-bubble"],
          ...["lin", "osc", "os", "cr"].flatMap((edges) => [`msfem-${edges}`, `msfem-${edges}-bubble`]),
        ],
        y: "errors.h1",
        marks: [{ at: 12, label: "H = ε" }],
      },
    ),
  },
]);
