import { Button } from "./controls/inputs";

/** Outlines on a square of 20 units. */
const PATHS = {
  select: "M5 3v13l3.6-3.2 2.2 4.7 2.2-1-2.1-4.6 4.6-.4z",
  channel: "M2 12c5-9 9 1 16-7M2 16c5-9 9 1 16-7",
  inclusion: "M10 4a6 6 0 1 0 0 12 6 6 0 0 0 0-12z",
  hole: "M3 3h14v14H3zM10 6.5a3.5 3.5 0 1 0 0 7 3.5 3.5 0 0 0 0-7z",
  brush: "M17 3l-8 7 2 2zM8 12c-4 0-2 4-5 4.5 4 1.5 7 0 6.5-3z",
  eraser: "M8 16l-5-4.5L11 4l6 5.5-6.5 6.5zM6.5 8.5l6 5.5M8 16h9",
  source:
    "M10 9a1 1 0 1 0 0 2 1 1 0 0 0 0-2zM6.5 6a5 5 0 0 0 0 8M13.5 6a5 5 0 0 1 0 8M4 3.5a9 9 0 0 0 0 13M16 3.5a9 9 0 0 1 0 13",
  cut: "M4.5 15.5l11-11M2.5 13.5l4 4M13.5 2.5l4 4",
  undo: "M7 4L3 8l4 4M3 8h9a4 4 0 0 1 0 8H9",
  redo: "M13 4l4 4-4 4M17 8H8a4 4 0 0 0 0 8h3",
  controls: "M2.5 4h15v12h-15zM7.5 4v12",
  inspector: "M2.5 4h15v12h-15zM12.5 4v12",
};

export function Icon({ name }: { name: keyof typeof PATHS }) {
  return (
    <svg className="icon" viewBox="0 0 20 20" aria-hidden="true">
      <path d={PATHS[name]} fill={name === "inclusion" ? "currentColor" : "none"} />
    </svg>
  );
}

type Props = { icon: keyof typeof PATHS; label: string } & Parameters<typeof Button>[0];

export const IconButton = ({ icon, label, ...button }: Props) => (
  <Button className="quiet" aria-label={label} title={label} {...button}>
    <Icon name={icon} />
  </Button>
);
