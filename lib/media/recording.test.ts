import * as fc from "fast-check";
import { ALL_FORMATS, BufferSource, EncodedPacketSink, Input } from "mediabunny";
import { expect, test } from "vitest";
import { isRefusal } from "@/lib/config/refusal";
import { sample, tellsPlace } from "@/tests/content/files";
import { prepareFile } from "./prepare";

async function packetsOf(bytes: Uint8Array) {
  const input = new Input({ source: new BufferSource(bytes), formats: ALL_FORMATS });
  const packets = [];
  for (const track of [...(await input.getVideoTracks()), ...(await input.getAudioTracks())]) {
    for await (const { data } of new EncodedPacketSink(track).packets()) packets.push(data);
  }
  return Buffer.concat(packets);
}

const [UPRIGHT, WIDE] = [
  { width: 36, height: 64 },
  { width: 64, height: 36 },
];

test.each([
  ["iphone.mov", "mov", UPRIGHT],
  ["android.mp4", "mp4", UPRIGHT],
  ["drone.mp4", "mp4", WIDE],
  ["fragmented.mp4", "mp4", WIDE],
  ["screen.webm", "webm", WIDE],
  ["voice.webm", "weba", {}],
  ["voice.m4a", "m4a", {}],
  ["voice.mp3", "mp3", {}],
  ["voice.flac", "flac", {}],
  ["voice.opus", "opus", {}],
  ["voice.wav", "wav", {}],
])("%s loses its place, and keeps every packet", async (name, extension, size) => {
  const original = sample(name);
  const { bytes, ...found } = await prepareFile(original, "attachment");
  expect(found).toEqual({ extension, ...size });
  expect([tellsPlace(original), tellsPlace(bytes)]).toEqual([true, false]);
  const packets = await packetsOf(original);
  expect(packets.length).toBeGreaterThan(100);
  expect(await packetsOf(bytes)).toEqual(packets);
});

test("a damaged movie is stored or refused, and never a fault", async () => {
  const damage = fc.array(fc.tuple(fc.noBias(fc.nat(99_999)), fc.nat(255)), { minLength: 1 });
  const name = fc.constantFrom("iphone.mov", "android.mp4", "drone.mp4");
  const property = fc.asyncProperty(name, damage, async (file, changes) => {
    const damaged = sample(file);
    for (const [place, byte] of changes) damaged[place % damaged.length] = byte;
    const result = await prepareFile(damaged, "attachment").catch((error) => error);
    expect(isRefusal(result) || result.bytes.length === damaged.length).toBe(true);
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});
