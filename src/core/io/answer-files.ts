// A class's answers, from loose files or from the archive that a course platform hands out.
import { unzipSync } from "fflate";
import { Refusal } from "../scene/refusal";
import { BYTES_TO_READ, looksLikeWork, readWork } from "./open";
import { LARGEST_DOCUMENT } from "./text";
import type { Lesson, StudentAnswer } from "./work";

const MOST_FILES = 2000;
const MOST_BYTES = 500e6;

/** One student's file. */
export interface Sheet {
  path: string;
  name: string;
  lesson: Lesson;
  answers: StudentAnswer[];
}

export interface AnswerFiles {
  sheets: Sheet[];
  skipped: { path: string; reason: string }[];
}

interface Candidate {
  path: string;
  read(): Promise<Uint8Array>;
}

/** What macOS and Windows leave in folders and archives. */
const isLitter = (path: string) => /(^|\/)(\.[^/]*|Thumbs\.db|desktop\.ini|)$|^__MACOSX\//i.test(path);

/**
 * The name for a file that states none: its path, less the words that every student's file has. Course platforms
 * put the student into the path, as in "Ada Byron_3121_assignsubmission_file/homework-3-answers.mesoscope.json".
 */
export function nameFromPath(path: string, title: string): string {
  const moodle = /([^/]+?)_\d+_assignsubmission_/.exec(path);
  if (moodle) return moodle[1];
  const [file, folder = ""] = path.split("/").reverse();
  const stem = file.replace(/(\.mesoscope)?( ?\(\d+\))?\.\w+$/i, "$2");
  const words = title.match(/[\p{L}\p{N}]+/gu) ?? [];
  const usual = new RegExp(`${words.join("[-_ ]")}[-_ ]answers`, "iu");
  const own = stem.replace(usual, "").replace(/^[-_ ]+|[-_ ]+$/g, "");
  return /\p{L}|\d{3}/u.test(own) ? own : folder || stem;
}

async function candidatesIn(file: File): Promise<Candidate[]> {
  const path = file.webkitRelativePath || file.name;
  const start = async (count: number) => new Uint8Array(await file.slice(0, count).arrayBuffer());
  if (!/\.zip$/i.test(path)) {
    // A data file may be huge, and its first lines tell that it holds no answers.
    const read = async () => {
      const head = await start(1 << 16);
      return looksLikeWork(head) ? start(BYTES_TO_READ) : head;
    };
    return [{ path, read }];
  }
  const tooLarge = new Refusal(`The archive holds more than the limit of ${MOST_BYTES / 1e6} MB.`);
  if (file.size > MOST_BYTES) throw tooLarge;
  const names: string[] = [];
  let size = 0;
  const unpacked = unzipSync(await start(file.size), {
    filter({ name, originalSize }) {
      names.push(name);
      if (!/\.json$/i.test(name) || originalSize > LARGEST_DOCUMENT) return false;
      size += originalSize;
      if (size > MOST_BYTES) throw tooLarge;
      return true;
    },
  });
  return names.map((name) => ({ path: name, read: async () => unpacked[name] ?? new Uint8Array(1) }));
}

async function sheetOf({ path, read }: Candidate): Promise<Sheet> {
  const bytes = await read();
  if (bytes.length && !looksLikeWork(bytes)) throw new Refusal("It is not a file that Mesoscope saved.");
  const { lesson, answers, student } = await readWork(bytes);
  if (!lesson) throw new Refusal("It holds a scene, but no lesson and no answers.");
  return { path, name: student?.trim() || nameFromPath(path, lesson.title), lesson, answers };
}

/** A file that cannot be read is listed with the reason, and does not stop the others. */
export async function readAnswerFiles(files: File[]): Promise<AnswerFiles> {
  const found: AnswerFiles = { sheets: [], skipped: [] };
  const skip = (path: string) => (error: Error) => {
    const damaged = /\.zip$/i.test(path) && !(error instanceof Refusal);
    found.skipped.push({ path, reason: damaged ? "The archive is cut short or damaged." : error.message });
    return undefined;
  };
  const all = await Promise.all(files.map(async (file) => (await candidatesIn(file).catch(skip(file.name))) ?? []));
  const candidates = all.flat().filter(({ path }) => !isLitter(path));
  if (candidates.length > MOST_FILES)
    throw new Refusal(`These are ${candidates.length} files, and at most ${MOST_FILES} are read at once.`);
  for (const candidate of candidates) {
    const sheet = await sheetOf(candidate).catch(skip(candidate.path));
    if (sheet) found.sheets.push(sheet);
  }
  return found;
}
