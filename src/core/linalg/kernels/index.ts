export { axpy, clear, dot, gemm, scale, transpose } from "./dense";
export { applyElements } from "./elements";
export { addChild, addElement, beginFactor, closeFront, eliminatePanel, openFront, PANEL } from "./fronts";
export { backward, forward } from "./substitute";
export { diagonalise } from "./symmetric";
