// What to see in Chung, Efendiev, Leung and Ye (2016).
import { solvedBy } from "../scenes/methods";
import { RANDOMIZED, RISING, selection, TURNING } from "../scenes/moving";
import { ENRICHMENT_PANELS, panels, sweeping } from "../views";
import { pinnedExamples } from "./example";

const PLAYING = panels("medium", "solution", "reference", "error");

export const MOVING = pinnedExamples([
  {
    id: "moving-channel",
    title: "A channel that rises",
    note: "Press Play. The solution stays flat along the channel as it moves, and the 16 steps are solved in two slabs.",
    scene: solvedBy(RISING, "st-gmsfem-online", { iterations: 1 }),
    view: { ...PLAYING, selection, frame: 1 },
  },
  {
    id: "moving-basis-film",
    title: "A basis function is a film",
    note: "Press Play. A snapshot is rough on its outline and smooth inside. Modes and basis functions change with the medium, and start anew with each slab.",
    scene: RANDOMIZED,
    view: {
      ...panels("medium", "stage:snapshots", "stage:modes", "stage:basis"),
      selection,
      functionIndex: 1,
      frame: 3,
    },
  },
  {
    id: "moving-cross",
    title: "A cross that turns",
    note: "Press Play. The medium differs on every step, so each of the four slabs has a basis of its own.",
    scene: solvedBy(TURNING, "st-gmsfem-random", { modes: 16, slabSteps: 4 }),
    view: { ...PLAYING, selection, frame: 3 },
  },
  {
    id: "moving-eigenvalue",
    title: "Error against the left-out eigenvalue",
    note: "The first modes are spent on the channel, about one for each time level. The error falls as the first eigenvalue left out rises.",
    scene: RANDOMIZED,
    view: sweeping({ "method.modes": "2, 6, 10, 16" }, { x: "basis.firstLeftOut", y: "errors.overTime.energy" }),
  },
  {
    id: "moving-online",
    title: "Online against offline, in time",
    note: "Two online functions at each node gain more than ten further offline modes do.",
    scene: RANDOMIZED,
    view: sweeping(
      { "method.modes": "2, 6, 12" },
      {
        methods: ["st-gmsfem-random", "st-gmsfem-online", "st-gmsfem-online-adaptive"],
        x: "dofs.coarse",
        y: "errors.overTime.energy",
      },
    ),
  },
  {
    id: "moving-marked",
    title: "Marked neighbourhoods, slab by slab",
    note: "Each slab is enriched before the next begins, so each has marks of its own. They are those of its last iteration.",
    scene: solvedBy(RISING, "st-gmsfem-online-adaptive", { iterations: 1, fraction: 0.5 }),
    view: { ...ENRICHMENT_PANELS, selection, frame: 4 },
  },
]);
