// Examples, lessons and papers as one list, and the search through it.
import { EXAMPLE_TOPICS } from "../../content/examples";
import { LESSONS } from "../../content/lessons";
import { LESSON_PARTS } from "../../content/lessons/titles";
import { PAPERS } from "../../content/papers";
import { PROBLEMS } from "../../core/equations/registry";
import { valueAt } from "../../core/scene/paths";
import { METHODS } from "../../core/study/catalogue/registry";
import type { EntryKind } from "./open";

export interface Entry {
  kind: EntryKind;
  id: string;
  topic: string;
  group: string;
  title: string;
  note: string;
  /** Further words by which it is found. */
  keywords: string;
}

export const keyOf = ({ kind, id }: Entry): string => `${kind}-${id}`;

/** The names of a scene's problem and method, both as the app labels them and as a file spells them. */
function namesIn(scene: unknown): string {
  const [problem = "diffusion", method = "cem"] = ["problem", "method"].map((part) => valueAt(scene, [part, "type"]));
  const labels = [valueAt(PROBLEMS, [String(problem), "label"]), valueAt(METHODS, [String(method), "label"])];
  const options = Object.values(valueAt(scene, ["method"]) ?? {}).filter((value) => typeof value === "string");
  const holes = valueAt(scene, ["perforations", 0]) ? ["holes perforations perforated"] : [];
  return [problem, ...labels, ...options, ...holes].join(" ");
}

const examples = Object.entries(EXAMPLE_TOPICS).flatMap(([topic, groups]) =>
  Object.entries(groups).flatMap(([group, members]) =>
    members.map(
      ({ id, title, note, scene }): Entry => ({
        kind: "examples",
        id,
        topic,
        group,
        title,
        note,
        keywords: namesIn(scene),
      }),
    ),
  ),
);

const lessons = Object.entries(LESSON_PARTS)
  .flatMap(([group, ids]) => ids.map((id) => ({ group, id, ...LESSONS[id] })))
  .map(
    ({ group, id, title, steps }, k): Entry => ({
      kind: "lessons",
      id,
      topic: "Lessons",
      group,
      title: `${k + 1}. ${title}`,
      note: steps.map((step) => step.title).join(" · "),
      keywords: steps.map(({ scene }) => namesIn(scene)).join(" "),
    }),
  );

const papers = [...PAPERS].map(
  ([id, { title, authors }]): Entry => ({
    kind: "papers",
    id,
    topic: "Papers",
    group: "Published experiments",
    title,
    note: authors,
    keywords: "",
  }),
);

export const ENTRIES = [...lessons, ...examples, ...papers];

/** Words without capitals, accents or punctuation, and with one spelling of -ise and -ize. */
const wordsOf = (text: string): string[] =>
  text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/\p{M}/gu, "")
    .replace(/is(?=ation|e|ing)/g, "iz")
    .match(/[\p{L}\p{N}]+/gu) ?? [];

/** The entries in which each word of the query starts some word. Those whose titles match come first. */
export function search(query: string): Entry[] {
  const wanted = wordsOf(query);
  const matches = (...texts: string[]) => {
    const words = wordsOf(texts.join(" "));
    return wanted.every((start) => words.some((word) => word.startsWith(start)));
  };
  const rank = ({ title }: Entry) => (String(wordsOf(title)) === String(wanted) ? 0 : matches(title) ? 1 : 2);
  return ENTRIES.filter((entry) => matches(...Object.values(entry))).sort((a, b) => rank(a) - rank(b));
}
