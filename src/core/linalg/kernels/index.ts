export { clear, fillRandom, gemm } from "./dense";
export { applyElements, elementSquares, renumber, writeAllStencils } from "./elements";
export {
  addChild,
  addElement,
  addStencilElements,
  beginFactor,
  closeFront,
  eliminatePanel,
  openFront,
  PANEL,
} from "./fronts";
export { absorb } from "./hash";
export { panelOverlaps, panelUpdate } from "./panels";
export { gatherRows, scaleColumn, scatterRows, unpackSymmetric } from "./rows";
export { backward, forward } from "./substitute";
export { diagonalise } from "./symmetric";
