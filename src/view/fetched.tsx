import { type ComponentType, lazy, Suspense } from "react";

/** A component whose code is fetched when it is first shown, which keeps it out of the first download. */
export function fetched<Props extends object>(load: () => Promise<ComponentType<Props>>) {
  const Component = lazy(async () => ({ default: await load() }));
  return (props: Props) => (
    <Suspense>
      <Component {...props} />
    </Suspense>
  );
}
