// Reading a person's data file for the import dialog, and making the files that they export. Both happen in workers.

import { create } from "zustand";
import { type Medium, sampleRaster } from "../../core/display/raster";
import type { ExportFormat } from "../../core/io/export/formats";
import type { RawLayout } from "../../core/io/read/source";
import type { Handed, Reading } from "../../core/io/read/together";
import { distance, type Point } from "../../core/scene/figures";
import type { Target } from "../../core/study/inspect";
import type { JobOutput } from "../../workers/service";
import { currentScene } from "../editing/scene";
import { notify, openDialog, useSession } from "../session";
import { useView } from "../view";
import { Lane, runJob } from "./jobs";
import { useResults } from "./results";

interface Request {
  files: Handed[];
  first?: number;
  layout?: RawLayout;
  /** The parts of the layout that have been asked for. They stay on show, so that they can be corrected. */
  fields?: (keyof RawLayout)[];
}

/** `serial` counts the readings, since a new one may have the last one's name. */
type State = Request & Partial<Reading> & { name: string; serial: number };

export const useDataFile = create<State>(() => ({ name: "", files: [], serial: 0 }));

const lane = new Lane("file");

function read({ files, first, layout, fields }: Request): Promise<void> {
  const nameOf = (k = 0) => files[k].path.replace(/^.*\//s, "");
  return lane.start(`Reading ${nameOf(first)}`, async (signal) => {
    const { value, complaint } = await runJob("read", { files, first, layout }, signal);
    if (!value) return void (complaint && notify(`${nameOf(first)} was not opened. ${complaint}`));
    const state = { ...value, files, layout, fields: value.lack?.fields ?? fields, name: nameOf(value.first) };
    useDataFile.setState(({ serial }) => ({ ...state, serial: serial + 1 }), true);
    openDialog("import");
  });
}

/** Previews data that may be spread over several files. While the dialog asks for files, these are added to its own. */
export function previewFiles(given: File[]): Promise<void> {
  const files = given.map((file) => ({ path: file.webkitRelativePath || file.name, blob: file }));
  const state = useDataFile.getState();
  if (!(state.lack?.files && useSession.getState().dialog === "import")) return read({ files });
  const renewed = state.files.map((old) => files.find(({ path }) => path === old.path) ?? old);
  return read({ ...state, files: [...new Set([...renewed, ...files])] });
}

export const readAgain = (change: Partial<Request>): Promise<void> => read({ ...useDataFile.getState(), ...change });

/** The data may be large, and are needed no longer than the dialog. */
export function forgetDataFile(): void {
  if (useSession.getState().dialog === "import") return;
  useDataFile.setState(({ name, serial }) => ({ name, serial, files: [] }), true);
}

/** Places tried along each side, when the middle of every coarse cell is in a hole. */
const SEARCHED = 128;

/** The place itself if it is outside the holes, or else a near one that is. */
function solidPlaceNear(medium: Medium, place: Point): Point {
  const isSolid = (at: Point) => !Number.isNaN(sampleRaster(medium, medium, at));
  const nearest = (places: Point[]) =>
    places.filter(isSolid).sort((a, b) => distance(place, a) - distance(place, b))[0];
  const share = (k: number) => (k + 0.5) / SEARCHED;
  return (
    nearest([place, ...medium.sites.cell.places]) ??
    nearest(Array.from({ length: SEARCHED ** 2 }, (_, k) => [share(k % SEARCHED), share(Math.floor(k / SEARCHED))])) ??
    place
  );
}

/** Moves the selection out of the holes once the current scene is meshed. Only then is it known which pores are cut off. */
export function selectSolidWhenDrawn(): void {
  const [scene, { selection }] = [currentScene(), useView.getState()];
  const stop = useResults.subscribe(({ drawn }) => {
    const overtaken = currentScene() !== scene || useView.getState().selection !== selection;
    if (!overtaken && drawn?.scene !== scene) return;
    stop();
    if (!overtaken && drawn) useView.setState({ selection: solidPlaceNear(drawn.medium, selection) });
  });
}

export function exportData(
  format: ExportFormat,
  target: Target | undefined,
  save: (made: JobOutput<"export">) => void,
): Promise<void> {
  return lane.start("Exporting", async (signal) => {
    const input = { scene: currentScene(), format, target, reference: useView.getState().reference };
    const { value, complaint } = await runJob("export", input, signal);
    if (value) save(value);
    for (const text of value?.notes ?? [complaint]) if (text) notify(text);
  });
}
