// AssemblyScript. The kernels that the WebAssembly module exports.
export { chooseAggregates, foundAggregates, joinAggregates, smoothAggregates, weighRows } from "./aggregation";
export { addBlock, closeBlock, openBlock } from "./blocks";
export { applyBoxes, boxSquares } from "./boxes";
export { packedGram, packImages } from "./congruence";
export { applyCouplings, invertDiagonal, prolongRows, restrictRows, sweepDown, sweepUp } from "./cycle";
export { addSomeRows, axpy, clear, dot, fillRandom, gemm, solveUpper } from "./dense";
export { dissect } from "./dissection";
export { applyElements, renumber, subtractElements } from "./elements";
export { equilibrate } from "./equilibrate";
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
export {
  applyBlockInverse,
  beginIndefinite,
  closeIndefiniteFront,
  eliminateIndefinitePanel,
  INDEFINITE_PANEL,
  inheritDelayed,
  openIndefiniteFront,
} from "./indefinite";
export { addLuChild, addLuElement, beginLu, closeLuFront, eliminateLuPanel, openLuFront } from "./lu";
export { panelOverlaps, panelQr, panelUpdate, projectPanels } from "./panels";
export {
  addColumns,
  addPenalty,
  countLower,
  fillLower,
  relaxDown,
  relaxUp,
  scalePanel,
  turnColumns,
} from "./penalised";
export { blockwiseProduct, rowProducts, symmetricProduct } from "./products";
export { gramSchmidt } from "./qr";
export { gatherRows, gatherScaledRows, scaleColumn, scatterRows, unpackSymmetric } from "./rows";
export { addCouplings, countColumns, countCouplings, multiplyRows, openRows, sumLower, transposeRows } from "./sparse";
export { applyStencils, stencilSquares } from "./stencils";
export { backward, forward } from "./substitute";
export { findFronts, findSpans, sortBorders } from "./supernodes";
export { diagonalise } from "./symmetric";
export { addGains, limitedGains, plainGains } from "./upwind";
