import type { ViewInput } from "../../core/io/view";
import { DENSE, discs, SINE_SOURCE, TEST_2 } from "../scenes/disc";
import type { Example } from "./example";

const LINEAR = { type: "msfem", bubbles: true } as const;
const WEAK = { ...LINEAR, edges: "crouzeix-raviart" } as const;

/** Few enough holes to a cell that its functions can be read as surfaces. */
const FEW_HOLES = discs({ eps: 0.15, radius: 0.2, shift: 0, source: 1, coarse: 4, fine: 128 });
const MANY_HOLES = discs({ ...DENSE, coarse: 4, fine: 144 });

const surfaces = (last: string): ViewInput => ({
  panels: [
    { field: "stage:basis", surface: true },
    { field: "stage:bubble", surface: true },
    { field: "solution" },
    { field: last },
  ],
  controls: ["method"],
});

export const PERFORATED: Example[] = [
  {
    id: "edge-function",
    title: "An edge function and its bubbles",
    note: "Crouzeix-Raviart functions are given only their means on the edges. So they jump there, and the bubbles are not zero there.",
    scene: { ...FEW_HOLES, method: WEAK },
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
    scene: { ...discs({ ...TEST_2, source: SINE_SOURCE, fine: 150 }), method: WEAK },
    view: {
      mode: "compare",
      grid: false,
      contours: false,
      controls: ["parameters.shift"],
      compare: { variants: [{ method: LINEAR }, { method: WEAK }] },
    },
  },
  {
    id: "empty-cells",
    title: "With and without bubbles",
    note: "Functions without a source die out among the holes, so without bubbles the middles of the cells are empty, whatever the edges are given.",
    scene: { ...MANY_HOLES, method: WEAK },
    view: {
      mode: "compare",
      contours: false,
      controls: ["coarse"],
      compare: {
        variants: [LINEAR, WEAK].flatMap((method) => [{ method: { ...method, bubbles: false } }, { method }]),
      },
    },
  },
  {
    id: "holes-against-coarse-size",
    title: "Ten methods among holes",
    note: "Bubbles help every method, and Crouzeix-Raviart with bubbles is best on every grid. The curves jump about as edges meet or miss the holes.",
    scene: { ...MANY_HOLES, method: WEAK },
    view: {
      mode: "sweep",
      sweep: {
        methods: [
          ...["coarse-fem", "coarse-q1-bubble"],
          ...["lin", "osc", "os", "cr"].flatMap((edges) => [`msfem-${edges}`, `msfem-${edges}-bubble`]),
        ],
        axes: [{ field: "coarse", values: "4, 6, 8, 12, 16" }],
        y: "errors.h1",
        marks: [{ at: 12, label: "H = ε" }],
      },
    },
  },
];
