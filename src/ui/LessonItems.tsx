import { Fragment } from "react";
import { LESSON_TITLES } from "../content/lessons/titles";
import { Heading, Item } from "./Menu";
import { openLesson } from "./opening";

/** Each heading stands above the lesson that starts its part of the course. */
const HEADINGS: Record<string, string> = {
  "coarse-elements": "The basics",
  resonance: "Better local problems",
  "online-enrichment": "Richer spaces",
  "fractured-rock": "Further afield",
} satisfies Partial<typeof LESSON_TITLES>;

export function LessonItems() {
  return Object.entries(LESSON_TITLES).map(([id, title], k) => (
    <Fragment key={id}>
      {HEADINGS[id] && <Heading>{HEADINGS[id]}</Heading>}
      <Item label={`${k + 1}. ${title}`} run={() => openLesson(id)} />
    </Fragment>
  ));
}
