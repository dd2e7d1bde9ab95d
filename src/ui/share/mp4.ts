// An MP4 file (ISO/IEC 14496-12) of one video track at a constant rate, whose frames are in the order shown.

export interface Track {
  width: number;
  height: number;
  framesPerSecond: number;
  /** H.264 comes with its decoder configuration record. Without one, the frames are 8-bit VP9. */
  avcRecord?: Uint8Array;
  samples: { bytes: Uint8Array<ArrayBuffer>; key: boolean }[];
}

const words = (...values: number[]) => values.flatMap((n) => [n >>> 24, (n >>> 16) & 255, (n >>> 8) & 255, n & 255]);
const halves = (...values: number[]) => values.flatMap((n) => [n >>> 8, n & 255]);
const letters = (text: string) => [...text].map((letter) => letter.charCodeAt(0));
const zeros = (count: number): number[] => Array(count).fill(0);
const table = (entries: number[]) => [entries.length, ...entries].flatMap((entry) => words(entry));

function box(type: string, ...parts: number[][]): number[] {
  const body = parts.flat();
  return [...words(8 + body.length), ...letters(type), ...body];
}

/** One, in fixed point with 16 bits of fraction. */
const ONE = 0x10000;
const IDENTITY = words(ONE, 0, 0, 0, ONE, 0, 0, 0, 0x40000000);
/** Ticks of the clock in a frame. */
const TICKS = 1000;
const UNDETERMINED_LANGUAGE = 0x55c4;

function sampleEntry({ width, height, avcRecord }: Track): number[] {
  // Profile 0, level 5, 8 bits in 4:2:0, and colours as the stream gives them.
  const vp9 = box("vpcC", words(1 << 24), [0, 50, 0x82, 2, 2, 2], halves(0));
  return box(
    avcRecord ? "avc1" : "vp09",
    words(0, 1, 0, 0, 0, 0),
    halves(width, height),
    words(72 * ONE, 72 * ONE, 0),
    halves(1),
    zeros(32),
    halves(24, 0xffff),
    avcRecord ? box("avcC", [...avcRecord]) : vp9,
  );
}

/** All the samples are one chunk, which starts at byte `start` of the file. */
function movie(track: Track, start: number): number[] {
  const { width, height, framesPerSecond, samples } = track;
  const [rate, duration] = [TICKS * framesPerSecond, TICKS * samples.length];
  const sampleTable = box(
    "stbl",
    box("stsd", words(0, 1), sampleEntry(track)),
    box("stts", words(0, 1, samples.length, TICKS)),
    box("stss", words(0), table(samples.flatMap(({ key }, k) => (key ? k + 1 : [])))),
    box("stsc", words(0, 1, 1, samples.length, 1)),
    box("stsz", words(0, 0), table(samples.map(({ bytes }) => bytes.length))),
    box("stco", words(0, 1, start)),
  );
  const media = box(
    "mdia",
    box("mdhd", words(0, 0, 0, rate, duration), halves(UNDETERMINED_LANGUAGE, 0)),
    box("hdlr", words(0, 0), letters("vide"), zeros(13)),
    box("minf", box("vmhd", words(1, 0, 0)), box("dinf", box("dref", words(0, 1), box("url ", words(1)))), sampleTable),
  );
  return box(
    "moov",
    box("mvhd", words(0, 0, 0, rate, duration, ONE), halves(0x100), zeros(10), IDENTITY, zeros(24), words(2)),
    box(
      "trak",
      box("tkhd", words(3, 0, 0, 1, 0, duration), zeros(16), IDENTITY, words(width * ONE, height * ONE)),
      media,
    ),
  );
}

/** The index comes first, so that the file plays while it downloads. */
export function mp4File(track: Track): Blob {
  const brands = box("ftyp", letters("isom"), words(0), letters("isommp41"));
  const frames = track.samples.map(({ bytes }) => bytes);
  const opening = [...words(frames.reduce((total, { length }) => total + length, 8)), ...letters("mdat")];
  const start = brands.length + movie(track, 0).length + opening.length;
  return new Blob([Uint8Array.from([...brands, ...movie(track, start), ...opening]), ...frames], { type: "video/mp4" });
}
