import * as bunny from "mediabunny";
import type { Prepared } from "./formats";
import { blankMp4 } from "./mp4";

// It would write to the console about each codec that it does not know, though nothing is decoded here.
bunny.Logging.level = bunny.LogLevel.Silent;

const open = (bytes: Uint8Array): bunny.Input =>
  new bunny.Input({ source: new bunny.BufferSource(bytes), formats: bunny.ALL_FORMATS });

const ogg = bunny.OggOutputFormat;
const CONTAINERS: Record<string, new () => bunny.OutputFormat> = {
  webm: bunny.WebMOutputFormat,
  weba: bunny.WebMOutputFormat,
  mp3: bunny.Mp3OutputFormat,
  aac: bunny.AdtsOutputFormat,
  flac: bunny.FlacOutputFormat,
  wav: bunny.WavOutputFormat,
  ogg,
  oga: ogg,
  opus: ogg,
};

/** Copies the packets of picture and sound into a new file that has no tags. */
async function repack(bytes: Uint8Array, extension: string): Promise<Uint8Array> {
  const format = new (CONTAINERS[extension] ?? bunny.Mp4OutputFormat)();
  const output = new bunny.Output({ format, target: new bunny.BufferTarget() });
  const conversion = await bunny.Conversion.init({
    input: open(bytes),
    output,
    tags: {},
    copy: { mode: "forced", shiftTolerance: Number.POSITIVE_INFINITY },
    showWarnings: false,
  });
  if (!conversion.isValid || conversion.discardedTracks.length > 0)
    throw new Error("its codec is unusual; save it as MP4 or MP3");
  await conversion.execute();
  return new Uint8Array(output.target.buffer ?? []);
}

/** Recorders save sound alone in these containers too. */
const SOUND_ONLY: Record<string, string> = { mp4: "m4a", m4v: "m4a", mov: "m4a", webm: "weba" };

/** Video or audio without its place or any other note, and never re-encoded. A video's size is as it is shown. */
export async function cleanRecording(original: Uint8Array, extension: string): Promise<Prepared> {
  const bytes = (!CONTAINERS[extension] && blankMp4(original)) || (await repack(original, extension));
  const tracks = await open(bytes)
    .getTracks()
    .catch((): bunny.InputTrack[] => []);
  const video = tracks.find((track) => track instanceof bunny.InputVideoTrack);
  if (!video) return { bytes, extension: (tracks.length > 0 && SOUND_ONLY[extension]) || extension };
  const [width, height] = [await video.getDisplayWidth(), await video.getDisplayHeight()];
  return { bytes, extension, ...(width > 0 && height > 0 && { width, height }) };
}
