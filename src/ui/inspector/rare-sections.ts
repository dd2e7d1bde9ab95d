// The sections that few methods have, fetched when the first is needed.
import { fetched } from "../../view/fetched";

const edges = () => import("./EdgeSections");

export const EdgeDataSection = fetched(async () => (await edges()).EdgeDataSection);
export const FlowTraceSection = fetched(async () => (await edges()).FlowTraceSection);
export const FluxSection = fetched(async () => (await edges()).FluxSection);
export const TraceSection = fetched(async () => (await edges()).TraceSection);
export const TensorSection = fetched(async () => (await import("./TensorSection")).TensorSection);
export const ImportedSection = fetched(async () => (await import("./ImportedSection")).ImportedSection);
