import sharp, { type Sharp } from "sharp";

/** Top of the sky, horizon, sun, the farthest ridge and the nearest. */
const PALETTES = {
  dawn: ["#eea57c", "#fdeccf", "#fffaf0", "#eeb08a", "#57231a"],
  noon: ["#7fb9c9", "#f4f1d8", "#fffdf2", "#a9cdb8", "#17423a"],
  dusk: ["#4b3f72", "#fbb27a", "#ffe9bd", "#c9737a", "#251a36"],
  night: ["#101b33", "#5a80a0", "#f2efe0", "#3a587a", "#0a1222"],
} as const;

/** The colour that lies `share` of the way from one to another. */
function mix(from: string, to: string, share: number): string {
  const channel = (colour: string, at: number): number => Number.parseInt(colour.slice(at, at + 2), 16);
  return `rgb(${[1, 3, 5].map((at) => Math.round(channel(from, at) * (1 - share) + channel(to, at) * share))})`;
}

export type Hour = keyof typeof PALETTES;

const SIGNPOST = `<rect x="-4" y="-100" width="8" height="130" rx="2"/>
  <path d="M-22-92h58l12 11-12 11h-58z"/><path d="M22-63h-56l-12 11 12 11h56z"/>`;

const draw = (width: number, height: number, shapes: string): Sharp =>
  sharp(
    Buffer.from(
      `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}">${shapes}</svg>`,
    ),
  );

/** Ridges that fade into the haze, with a signpost on the nearest. `seed` shapes them. */
export function landscape(hour: Hour, width: number, height: number, seed: number): Promise<Buffer> {
  const [top, horizon, sun, haze, ground] = PALETTES[hour];
  const ridgeY = (layer: number, x: number): number => {
    const wave = (speed: number): number =>
      Math.sin((x / height) * speed + seed * speed + layer * 2.4) / speed;
    const roughness = (wave(9.1) + wave(19.7) * 0.6) * (1 - layer / 5);
    return (
      height *
      (0.48 + layer * 0.095 + (wave(1.9) + wave(4.3) * 0.7 + roughness * 0.8) * (0.13 - layer * 0.015))
    );
  };
  const ridges = [0, 0.2, 0.44, 0.72, 1].map((share, layer) => {
    const points = Array.from(
      { length: width / 4 + 1 },
      (_, step) => `${step * 4},${ridgeY(layer, step * 4)}`,
    );
    return `<polygon points="0,${height} ${points.join(" ")} ${width},${height}" fill="${mix(haze, ground, share)}"/>`;
  });
  const glow = [0.1, 0.17, 0.26].map(
    (radius, ring) =>
      `<circle cx="${width * (0.5 - Math.cos(seed) * 0.2)}" cy="${height * 0.33}" r="${height * radius}" fill="${sun}" opacity="${ring ? 0.13 : 1}"/>`,
  );
  const postX = width * (0.5 + Math.cos(seed) * 0.28);
  const shapes = `<linearGradient id="sky" x2="0" y2="0.6"><stop stop-color="${top}"/><stop offset="1" stop-color="${horizon}"/></linearGradient>
    <rect width="100%" height="100%" fill="url(#sky)"/>${glow.join("")}${ridges.join("")}
    <g fill="${ground}" transform="translate(${postX} ${ridgeY(4, postX)}) scale(${height / 480})">${SIGNPOST}</g>`;
  return draw(width, height, shapes).jpeg({ quality: 95 }).toBuffer();
}

/** A signpost on a hill, for an avatar or an emoji. */
export function badge(colour: string): Promise<Buffer> {
  const shapes = `<rect width="400" height="400" fill="${colour}"/><g fill="#fbeedd"><circle cx="200" cy="720" r="400"/>
    <g transform="translate(200 322) scale(2.4)">${SIGNPOST}</g></g>`;
  return draw(400, 400, shapes).png().toBuffer();
}

/** Three rising notes, as a WAV file: mono, 16 bits, 16 kHz. */
export function chime(): Buffer {
  const rate = 16_000;
  const samples = Int16Array.from({ length: rate * 3 }, (_, index) =>
    [523, 659, 784].reduce((sum, pitch, note) => {
      const time = index / rate - note * 0.35;
      return time < 0 ? sum : sum + 7000 * Math.exp(-2.5 * time) * Math.sin(2 * Math.PI * pitch * time);
    }, 0),
  );
  const size = samples.byteLength;
  const words = (...values: number[]): Buffer => Buffer.from(Uint32Array.from(values).buffer);
  const format = words(16, 0x1_0001, rate, rate * 2, 0x10_0002);
  const parts = [
    "RIFF",
    words(size + 36),
    "WAVEfmt ",
    format,
    "data",
    words(size),
    new Uint8Array(samples.buffer),
  ];
  return Buffer.concat(parts.map((part) => Buffer.from(part)));
}
