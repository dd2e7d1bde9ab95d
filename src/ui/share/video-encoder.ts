import { Refusal } from "../../core/scene/refusal";
import { mp4File, type Track } from "./mp4";

/** H.264 plays in every slide program, and its baseline profile never reorders frames. VP9 is for browsers without it. */
const CODECS = ["avc1.42e028", "avc1.42e033", "vp09.00.50.08"];
const BITS_PER_PIXEL = 0.2;

async function configurationFor({ width, height }: HTMLCanvasElement, framerate: number): Promise<VideoEncoderConfig> {
  for (const codec of CODECS) {
    const wanted = {
      codec,
      width,
      height,
      framerate,
      bitrate: Math.round(BITS_PER_PIXEL * width * height * framerate),
    };
    if ((await VideoEncoder.isConfigSupported(wanted)).supported) return wanted;
  }
  throw new Refusal(`This browser cannot encode H.264 or VP9 at ${width} × ${height} pixels. Try a smaller size.`);
}

export function whyNoVideo(): string | undefined {
  if (typeof VideoEncoder !== "undefined") return undefined;
  return isSecureContext
    ? "This browser cannot encode video. Current versions of Chrome, Edge, Firefox and Safari can."
    : "Browsers encode video only on pages served over HTTPS or from localhost.";
}

/** Encodes each picture as `repeats` frames. They need not come in real time. */
export async function encodeVideo(
  pictures: AsyncIterable<{ canvas: HTMLCanvasElement; repeats: number }>,
  framesPerSecond: number,
): Promise<Blob> {
  const track: Track = { width: 0, height: 0, framesPerSecond, samples: [] };
  let failure: Error | undefined;
  const encoder = new VideoEncoder({
    output(chunk, { decoderConfig } = {}) {
      const bytes = new Uint8Array(chunk.byteLength);
      chunk.copyTo(bytes);
      track.samples.push({ bytes, key: chunk.type === "key" });
      if (decoderConfig?.description && decoderConfig.codec.startsWith("avc"))
        track.avcRecord ??= new Uint8Array(decoderConfig.description as ArrayBuffer).slice();
    },
    error: (error) => {
      failure = error;
    },
  });
  const duration = 1e6 / framesPerSecond;
  let count = 0;
  try {
    for await (const { canvas, repeats } of pictures) {
      if (count === 0) encoder.configure(await configurationFor(canvas, framesPerSecond));
      [track.width, track.height] = [canvas.width, canvas.height];
      for (let k = 0; k < repeats; k++, count++) {
        const frame = new VideoFrame(canvas, { timestamp: count * duration, duration });
        encoder.encode(frame, { keyFrame: count % framesPerSecond === 0 });
        frame.close();
        // Frames in the queue are not compressed yet, and would fill the memory.
        while (encoder.encodeQueueSize > 4) await new Promise((resolve) => setTimeout(resolve, 5));
      }
    }
    await encoder.flush();
  } catch (error) {
    throw failure ? new Refusal(`The browser's video encoder failed: ${failure.message}`) : error;
  } finally {
    if (encoder.state !== "closed") encoder.close();
  }
  return mp4File(track);
}
