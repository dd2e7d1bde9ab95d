import { CUBES } from "./efendiev/cubes";
import { RESONANCE } from "./efendiev/resonance";
import { SCALES } from "./efendiev/scales";
import { TRANSPORT } from "./efendiev/transport";
import { UPSCALING } from "./efendiev/upscaling";
import type { Paper } from "./paper";

export default {
  citation:
    "Y. R. Efendiev, The Multiscale Finite Element Method (MsFEM) and Its Applications, PhD thesis, California Institute of Technology (1999)",
  idea: String.raw`MsFEM replaces each coarse hat by a function that solves the equation inside the cells, so the coarse problem feels a medium that it does not resolve. Linear data on the cells' edges cannot oscillate as the solution does. They leave a boundary layer and an error of order $\varepsilon/H$, the resonance, which grows as the grid is refined towards the period $\varepsilon$. Oversampling solves on a larger box and keeps the middle. What remains is a much smaller resonance, from cells that hold no whole number of periods. Upscaling a block to one tensor has the same layers, and the same cure. Transport on coarse blocks loses the fast paths and breaks through late, which a dispersion from the fine velocity repairs.`,
  experiments: [...SCALES, ...RESONANCE, ...UPSCALING, ...CUBES, ...TRANSPORT],
  leftOut: [
    "Tables 4.2 and 4.5 below H = 1/256: they need a reference on more than 1024² cells.",
    "Table 7.1 at α ≈ 1.5396: the ratio is irrational, so no cells repeat, and each of up to a million needs its own solve.",
    "Table 7.3 and the rest of Table 7.2: the thesis does not define the differences that they sum.",
    "Table 8.6: its fractal field is not published, and there is no independent value for a stand-in.",
    "Tables 8.7, 8.9, 8.11 and 8.13: their rates come from two differences each, which the tables of blocks give, and two of them rest on an inexact a*.",
    "The other figures of chapter 9: they repeat Figure 9.6 on other unpublished fields.",
  ],
} satisfies Paper;
