// The marks of a flow, fetched when the first is needed.
import { type ComponentType, lazy, Suspense } from "react";

function fetched<Props extends object>(pick: (marks: typeof import("./flow/marks")) => ComponentType<Props>) {
  const Mark = lazy(async () => ({ default: pick(await import("./flow/marks")) }));
  return (props: Props) => (
    <Suspense>
      <Mark {...props} />
    </Suspense>
  );
}

export const BoundaryMarks = fetched((marks) => marks.BoundaryMarks);
export const Particles = fetched((marks) => marks.Particles);
export const Streamlines = fetched((marks) => marks.Streamlines);
