import { BufferTarget, CanvasSource, getFirstEncodableVideoCodec, Mp4OutputFormat, Output } from "mediabunny";
import { Refusal } from "../../core/scene/refusal";

const BITS_PER_PIXEL = 0.2;

async function sourceFor(canvas: HTMLCanvasElement, framesPerSecond: number): Promise<CanvasSource> {
  const { width, height } = canvas;
  const bitrate = Math.round(BITS_PER_PIXEL * width * height * framesPerSecond);
  // WebKitGTK 2.50 crashes if it is asked for an encoder before something has started its media library, as this does.
  document.createElement("video").canPlayType("video/mp4");
  // H.264 plays in every slide program. VP9 is for browsers without it.
  const codec = await getFirstEncodableVideoCodec(["avc", "vp9"], { width, height, bitrate });
  if (!codec)
    throw new Refusal(`This browser cannot encode H.264 or VP9 at ${width} × ${height} pixels. Try a smaller size.`);
  return new CanvasSource(canvas, { codec, bitrate, keyFrameInterval: 1 });
}

/** Encodes the canvas as it is at each picture, for that many frames. They need not come in real time. */
export async function encodeVideo(
  pictures: AsyncIterable<{ canvas: HTMLCanvasElement; repeats: number }>,
  framesPerSecond: number,
): Promise<Blob> {
  const output = new Output({ format: new Mp4OutputFormat({ fastStart: "in-memory" }), target: new BufferTarget() });
  let source: CanvasSource | undefined;
  let count = 0;
  try {
    for await (const { canvas, repeats } of pictures) {
      if (!source) {
        source = await sourceFor(canvas, framesPerSecond);
        output.addVideoTrack(source, { frameRate: framesPerSecond });
        await output.start();
      }
      for (let k = 0; k < repeats; k++) await source.add(count++ / framesPerSecond, 1 / framesPerSecond);
    }
    await output.finalize();
  } catch (error) {
    await output.cancel();
    throw error;
  }
  return new Blob([output.target.buffer as ArrayBuffer], { type: "video/mp4" });
}
