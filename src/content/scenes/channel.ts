// Channels and inclusions in the manner of Efendiev, Galvis and Hou 2013, whose own media are only drawn.
import type { SceneInput } from "../../core/study/scene/load";
import { variant } from "./methods";
import { type Box, filled, onSides, rectanglesOn, squares } from "./shapes";

/** The channels, in hundredths of the side. */
const CHANNELS: Box[] = [
  [12, 88, 22, 24],
  [12, 88, 36, 38],
  [12, 68, 73, 75],
  [82, 84, 45, 88],
  [34, 36, 44, 68],
];
const INCLUSIONS = [14, 24, 54, 64].flatMap((x) => [14, 54, 84].map((y): Box => [x, x + 3, y, y + 3]));

/** Five channels and twelve inclusions, on the paper's grids and with its data. */
export const mediumA = (contrast: number, value = "contrast") =>
  ({
    parameters: { contrast },
    mesh: { cells: "triangles", ...squares(10, 10) },
    medium: { features: filled(rectanglesOn(100, [...CHANNELS, ...INCLUSIONS]), value) },
    problem: { type: "diffusion", boundary: onSides({ dirichlet: "x + y" }) },
  }) satisfies SceneInput;

/** An expression that is 1 on the features of medium A, and 0 elsewhere. */
export const ON_FEATURES = [
  ...CHANNELS.map(
    ([left, right, bottom, top]) => `(x>${left / 100})*(x<${right / 100})*(y>${bottom / 100})*(y<${top / 100})`,
  ),
  "(abs(abs(abs(x-0.405)-0.2)-0.05)<0.015)*((abs(y-0.155)<0.015)+(abs(abs(y-0.705)-0.15)<0.015))",
].join(" + ");

/** The paper's "+n": every mode whose eigenvalue falls with the contrast, and n more. */
export const plus = (spareModes: number) => ({ modes: "auto", spareModes });

export const schwarz = (modes: object) => variant("schwarz-two-level", { overlap: 0.2, ...modes });
