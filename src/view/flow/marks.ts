export { BoundaryMarks } from "./BoundaryMarks";
export { Particles } from "./Particles";
export { Streamlines } from "./Streamlines";
