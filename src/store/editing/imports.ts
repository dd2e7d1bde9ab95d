import type { Scene } from "../../core/study/scene/load";

/** The data in a scene that came from a person's files, and that no control can make again. */
export const importsOf = ({ mesh, medium, perforations }: Scene): object[] =>
  [
    mesh.data,
    medium.grid?.values,
    ...[...medium.features.map(({ shape }) => shape), ...perforations].map((shape) =>
      shape.type === "pixels" ? shape.values : undefined,
    ),
  ].filter((data) => data !== undefined);
