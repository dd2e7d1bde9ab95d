import { cem } from "../scenes/methods";
import { twinTubes, uniformCube, wall } from "../scenes/solid";
import { type Steps, showing } from "../views";

const MIDDLE = { selection: [0.5, 0.5, 0.5] };
const WALL = ["medium", "solution", { field: "medium", solid: "z" }, { field: "solution", solid: "z" }] as const;

export const threeDimensions: Steps = [
  {
    title: "A wall from side to side",
    text: "A wall that hardly conducts stands across the flow. The lower pictures show the plane half way between back and front. The whole drop in pressure falls on the wall, and the cube's conductivity is {conductivity}.",
    ask: "Turn the cube round. Is there any way past the wall?",
    scene: wall(1),
    view: showing([...WALL], [], MIDDLE),
  },
  {
    title: "The same slice, another answer",
    text: "Now the wall stops short of the front. On the middle plane the medium looks as it did, and a flat model of that plane would still be sealed. But the flow leaves the plane and goes round, so the conductivity is {conductivity}. Porous rock is like this: it conducts even if none of its slices does.",
    ask: "Slide the flat plane towards the front. Where does the gap appear?",
    scene: wall(0.8),
    view: showing([...WALL], [], MIDDLE),
  },
  {
    title: "A triple eigenvalue",
    text: String.raw`After the constant, the cheapest shapes of a uniform cell slope along one axis. A square has two of them and a cube has three, which all cost $\lambda_2=$ {inspect.eigenvalues.1}. So three modes, which suit a plane, keep two slopes by chance and drop the third. In a cube 1, 4, 7 and 8 modes are safe.`,
    ask: "Click the small pictures under Modes. How many share the next eigenvalue?",
    scene: uniformCube(cem(4, 1, { sourceCorrector: "on" })),
    view: showing([{ field: "stage:modes", solid: "shells" }], ["inspector"], {
      ...MIDDLE,
      functionIndex: 1,
      camera: { zoom: 2 },
    }),
  },
  {
    title: "A leak in space",
    text: "Each shell joins the points where the basis function has one size, and the boxes are its layers. Two tubes cross the cell. A basis that lacks a mode for each cannot decay along them, so its shells stretch into sleeves. With {scene.method.modes} per cell, the error is {errors.energy}.",
    ask: "Try the card's fix, and watch the shells.",
    scene: twinTubes(1),
    view: showing(
      ["medium", { field: "stage:basis", solid: "shells", logarithmic: true, strength: 0.75 }],
      ["diagnosis", "method.modes"],
      MIDDLE,
    ),
  },
];
