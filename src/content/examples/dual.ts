// What to see in Cheung, Chung, Efendiev, Leung and Vasilyeva (2018).
import {
  fracturedRock,
  oneContinuum,
  poresAndFissures,
  steadyPair,
  TWO_FRACTURES,
  transientPair,
} from "../scenes/dual";
import { cem } from "../scenes/methods";
import type { Pair } from "../scenes/shapes";
import { bothContinua, panels, sweeping } from "../views";
import { pinnedExamples } from "./example";

const bothOf = (...fields: string[]) => panels(...fields.flatMap(bothContinua));

const againstLayers = (field: string, values: string, methods: string[] = []) =>
  sweeping({ "method.layers": "1, 2, 3, 4, 5, 6, 7", [field]: values }, { methods, logarithmicX: false });

/** Four stiff pieces of each continuum lie in the cell here. */
const CROWDED: Pair = [0.56, 0.56];

export const DUAL = pinnedExamples([
  {
    id: "dual-pressures",
    title: "Two media, two pressures",
    note: "Each pressure is flat along its own channels, and all but ignores the other's. Raise σ to 10⁵ and the two become one.",
    scene: steadyPair(cem(8, 5), 1),
    view: { ...bothOf("medium", "solution"), controls: ["problem.exchange", "method.modes", "method.layers"] },
  },
  {
    id: "dual-difference",
    title: "Where the continua exchange",
    note: "Only the first continuum is fed, so p₁ − p₂ is positive nearly everywhere: fluid passes from the pores into the fissures, whose fractures carry it off.",
    scene: poresAndFissures(),
    view: {
      ...panels(
        { field: "medium", part: "second" },
        { field: "solution", part: "difference" },
        ...bothContinua("solution"),
      ),
      controls: ["problem.exchange"],
    },
  },
  {
    id: "dual-spectrum",
    title: "One spectrum for both continua",
    note: "This cell has four stiff pieces in each continuum, and so eight tiny eigenvalues before the gap. Step through its modes.",
    scene: steadyPair(cem(8, 4)),
    view: {
      ...bothOf("medium", "stage:modes"),
      selection: CROWDED,
      camera: { center: CROWDED, zoom: 4 },
      functionIndex: 4,
      contours: false,
    },
  },
  {
    id: "dual-basis",
    title: "A basis function has two parts",
    note: "The exchange ties the continua together, so one function has a part in each. Both vanish at the edge of the patch.",
    scene: poresAndFissures(),
    view: { ...bothOf("stage:modes", "stage:basis"), selection: TWO_FRACTURES },
  },
  {
    id: "dual-leak",
    title: "A leak along a channel",
    note: "With two modes for eight pieces, the global function runs along the channels and hardly decays. Keep 8 modes, and it falls fivefold with each ring.",
    scene: steadyPair(cem(2, 4)),
    view: { ...bothOf("medium", "stage:unlocalised"), selection: CROWDED, contours: false },
  },
  {
    id: "dual-layers",
    title: "Layers against contrast",
    note: "With one continuum alone, every curve falls to the global basis's 5%, but a higher contrast needs more layers to get there.",
    scene: oneContinuum(1e4, cem(4, 4)),
    view: againstLayers("contrast", "1e4, 1e6, 1e8"),
  },
  {
    id: "dual-forms",
    title: "Relaxed against constrained",
    note: "Both forms end at the same global solution. The relaxed one gets there about a layer sooner.",
    scene: steadyPair(cem(8, 4)),
    view: againstLayers("method.modes", "8", ["cem-dual-relaxed", "cem-dual"]),
  },
  {
    id: "dual-well",
    title: "A well in the second continuum",
    note: "Press Play. The well fills the second continuum, and the first follows through the exchange alone. One basis serves every step.",
    scene: transientPair(cem(8, 4), 20),
    view: {
      ...bothOf("solution", "reference"),
      selection: [0.3, 0.8],
      camera: { center: [0.25, 0.75], zoom: 2 },
      contours: false,
    },
  },
  {
    id: "fracture-network",
    title: "Fractures as lines",
    note: "Each fracture is over a hundred times thinner than a fine cell, yet the pressure is nearly constant along it. The two that cross share one pressure.",
    scene: fracturedRock(cem(2, 4)),
    view: { selection: TWO_FRACTURES },
  },
]);
