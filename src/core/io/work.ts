// The format of stored work: a scene and its view, with any lesson and answers.
import * as z from "zod";
import { valueAt } from "../scene/paths";
import { type Path, pathText, Refusal } from "../scene/refusal";
import { validate } from "../scene/validate";
import { draftScene, loadScene, type Scene } from "../study/scene/load";
import { saysVersion1 } from "../study/scene/versions";
import { usualPanels, type View, viewSchema } from "./view";

/** The format of the wrapping. Each scene in it has a version of its own. */
export const WORK_FORMAT = 1;
export const MOST_STEPS = 200;
export const LONGEST_TEXT = 20_000;
export const LONGEST_TITLE = 200;

const text = z.string().max(LONGEST_TEXT);
const title = z.string().max(LONGEST_TITLE);

const stepSchema = z.strictObject({
  title: title.default(""),
  /** Plain text, with TeX between dollars and live numbers such as {errors.energy} in braces. */
  text: text.default(""),
  /** A change to try, or a prediction to make. */
  ask: text.default(""),
  /** Conceals the errors and the diagnosis until they are revealed. */
  hide: z.boolean().default(false),
  scene: z.unknown(),
  view: viewSchema.prefault({}),
});

const lessonSchema = z.strictObject({ title, steps: z.array(stepSchema).min(1).max(MOST_STEPS) });

const workSchema = z.strictObject({
  mesoscope: z.literal(WORK_FORMAT),
  /** A lesson may leave it out, and then opens at its step. */
  scene: z.unknown().optional(),
  view: viewSchema.prefault({}),
  lesson: lessonSchema.optional(),
  step: z.int().min(0).default(0),
  /** A student's writing, and the scene as they left it, by step. */
  answers: z
    .array(z.strictObject({ step: z.int().min(0), text: text.default(""), scene: z.unknown() }))
    .max(MOST_STEPS)
    .default([]),
  /** The name on the answers. */
  student: title.optional(),
  /** True while the lesson's author writes it, and false while they try it out. */
  recording: z.boolean().optional(),
  /** Screens that the author changed and did not record, by step. */
  drafts: z
    .array(z.strictObject({ step: z.int().min(0), scene: z.unknown(), view: viewSchema }))
    .max(MOST_STEPS)
    .optional(),
});

export type LessonInput = z.input<typeof lessonSchema>;
export type Step = Omit<z.output<typeof stepSchema>, "scene"> & { scene: Scene };

export interface Lesson {
  title: string;
  steps: Step[];
}

export interface StudentAnswer {
  step: number;
  text: string;
  scene: Scene;
}

/** What a link, an autosave, a figure or a lesson file holds. */
export interface Work {
  mesoscope: typeof WORK_FORMAT;
  scene: Scene;
  view: View;
  lesson?: Lesson;
  step: number;
  answers: StudentAnswer[];
  student?: string;
  recording?: boolean;
  drafts?: { step: number; scene: Scene; view: View }[];
}

function sceneAt(input: unknown, path: Path): Scene {
  try {
    return loadScene(input);
  } catch (error) {
    throw error instanceof Refusal ? new Refusal(`In ${pathText(path)}, ${error.message}`) : error;
  }
}

export const newerFormat = (format: number) =>
  new Refusal(
    `This was made by a newer Mesoscope: it has format ${format}, and this one reads format ${WORK_FORMAT}. Update Mesoscope to open it.`,
  );

/** A view names further methods for its scene. Beside a scene of version 1, they keep that version's defaults too. */
function migratedView({ compare, sweep, ...view }: View, { parameters, problem }: Scene): View {
  const variants = compare.variants.map((variant) => {
    try {
      const { method } = draftScene({
        version: 1,
        parameters,
        problem: { type: problem.type },
        method: variant.method,
      });
      return { ...variant, method };
    } catch (error) {
      // Compare says what is wrong with it, and the rest of the work still opens.
      if (error instanceof Refusal) return variant;
      throw error;
    }
  });
  const listed = sweep.methods.length ? { methodsOfVersion1: sweep.methods } : {};
  return { ...view, compare: { ...compare, variants }, sweep: { ...sweep, ...listed } };
}

/** A scene with its view, whose panels suit the problem unless the input at `path` lists them. */
function viewed(scene: Scene, given: View, input: unknown, path: Path): { scene: Scene; view: View } {
  const view = saysVersion1(valueAt(input, [...path, "scene"])) ? migratedView(given, scene) : given;
  const listed = valueAt(input, [...path, "view", "panels"]) !== undefined;
  return { scene, view: listed ? view : { ...view, panels: usualPanels(scene.problem.type) } };
}

/** The one door for stored work. A bare scene is accepted too, and gets the usual view. */
export function loadWork(input: unknown): Work {
  const format = valueAt(input, ["mesoscope"]);
  if (format === undefined)
    return { mesoscope: WORK_FORMAT, ...viewed(loadScene(input), viewSchema.parse({}), {}, []), step: 0, answers: [] };
  if (typeof format === "number" && format > WORK_FORMAT) throw newerFormat(format);
  const work = validate(workSchema, input);
  const steps =
    work.lesson?.steps.map((step, k) => {
      const path = ["lesson", "steps", k];
      return { ...step, ...viewed(sceneAt(step.scene, [...path, "scene"]), step.view, input, path) };
    }) ?? [];
  const step = Math.max(0, Math.min(work.step, steps.length - 1));
  const bare = work.scene === undefined && steps.length > 0;
  const { scene, view } = bare ? steps[step] : viewed(sceneAt(work.scene, ["scene"]), work.view, input, []);
  return {
    ...work,
    scene,
    view,
    lesson: work.lesson && { ...work.lesson, steps },
    step,
    answers: work.answers.map((answer, k) => ({ ...answer, scene: sceneAt(answer.scene, ["answers", k, "scene"]) })),
    drafts: work.drafts?.map((draft, k) => ({
      ...draft,
      ...viewed(sceneAt(draft.scene, ["drafts", k, "scene"]), draft.view, input, ["drafts", k]),
    })),
  };
}
