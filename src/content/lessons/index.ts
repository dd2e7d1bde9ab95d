import type { LessonInput } from "../../core/io/work";
import { pinned } from "../pinned";
import type { Steps } from "../views";
import { advection } from "./advection";
import { basisFunctions } from "./basis-functions";
import { bubbles } from "./bubbles";
import { coarseElements } from "./coarse-elements";
import { decay } from "./decay";
import { earlyBreakthrough } from "./early-breakthrough";
import { eigenvalues } from "./eigenvalues";
import { errorBound } from "./error-bound";
import { fractures } from "./fractured-rock";
import { holeData } from "./hole-data";
import { movingChannels } from "./moving-channels";
import { offlineOnline } from "./offline-online";
import { onlineEnrichment } from "./online-enrichment";
import { perforations } from "./perforations";
import { pollution } from "./pollution";
import { preconditioning } from "./preconditioning";
import { resonance } from "./resonance";
import { stokesWeights } from "./stokes-weights";
import { threeDimensions } from "./three-dimensions";
import { LESSON_TITLES } from "./titles";
import { verdicts } from "./verdicts";

type Id = keyof typeof LESSON_TITLES;

const STEPS: Record<Id, Steps> = {
  "coarse-elements": coarseElements,
  "basis-functions": basisFunctions,
  "offline-online": offlineOnline,
  eigenvalues,
  decay,
  perforations,
  resonance,
  bubbles,
  advection,
  "stokes-weights": stokesWeights,
  "online-enrichment": onlineEnrichment,
  verdicts,
  preconditioning,
  "hole-data": holeData,
  "fractured-rock": fractures,
  pollution,
  "early-breakthrough": earlyBreakthrough,
  "moving-channels": movingChannels,
  "error-bound": errorBound,
  "three-dimensions": threeDimensions,
};

export const LESSONS = Object.fromEntries(
  Object.entries(STEPS).map(([id, steps]) => [id, { title: LESSON_TITLES[id as Id], steps: steps.map(pinned) }]),
) as Record<Id, LessonInput>;
