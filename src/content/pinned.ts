// The texts of examples and lessons, and the numbers of papers, hold for one meaning of their scenes.
import { orVersion1 } from "../core/study/scene/versions";

/** An example or a step whose scene no change of a default can touch. It is of version 1 unless it names another. */
export const pinned = <T extends { scene?: unknown }>(item: T): T => ({
  ...item,
  scene: orVersion1(item.scene as object),
});
