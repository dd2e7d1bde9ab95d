import type { ViewInput } from "../../core/io/view";
import type { SceneInput } from "../../core/study/scene/load";
import { pinned } from "../pinned";

export interface Example {
  /** Appears in addresses, so it is never renamed. */
  id: string;
  title: string;
  /** What to notice. */
  note: string;
  scene: SceneInput;
  view?: ViewInput;
}

export const pinnedExamples = (examples: Example[]): Example[] => examples.map(pinned);
