// The marks of a flow or a displacement, fetched when the first is needed.
import { fetched } from "./fetched";

const marks = () => import("./flow/marks");

export const BoundaryMarks = fetched(async () => (await marks()).BoundaryMarks);
export const Particles = fetched(async () => (await marks()).Particles);
export const Streamlines = fetched(async () => (await marks()).Streamlines);
export const Arrows = fetched(async () => (await import("./VectorMarks")).Arrows);
export const RestingBody = fetched(async () => (await import("./VectorMarks")).RestingBody);
