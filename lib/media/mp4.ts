// MP4, MOV and M4A are trees of boxes. Blanking in place moves nothing, so any codec, edit list and HDR note survives.

type Box = { type: string; start: number; body: number; end: number };
type Chunk = { start: number; end: number; keep: boolean };

/** What a player needs. A place can be in any other box: `udta`, `meta`, XMP's `uuid`, or a maker's own. */
const NEEDED: Record<string, string[]> = {
  file: ["ftyp", "moov", "mdat"],
  moov: ["mvhd", "iods", "trak"],
  trak: ["tkhd", "tapt", "edts", "mdia"],
  mdia: ["mdhd", "hdlr", "elng", "minf"],
  minf: ["vmhd", "smhd", "hdlr", "dinf", "stbl"],
};

/** Of boxes in a box, and of chunks in a file. An hour of video has about 200,000 chunks. */
const MAX_ENTRIES = 1_000_000;

function children(file: Buffer, parent: Box): Box[] {
  const boxes: Box[] = [];
  for (let start = parent.body; start + 8 <= parent.end; ) {
    const type = file.toString("latin1", start + 4, start + 8);
    const short = file.readUInt32BE(start);
    const body = start + (short === 1 ? 16 : 8);
    let end =
      short === 0 ? parent.end : start + (short === 1 ? Number(file.readBigUInt64BE(start + 8)) : short);
    if (end < body || end > parent.end) {
      if (NEEDED[parent.type]?.includes(type)) throw new Error("it is cut short");
      // Some cameras append notes that are no box.
      end = parent.end;
    }
    if (boxes.push({ type, start, body, end }) > MAX_ENTRIES) throw new Error("it has too many parts");
    start = end;
  }
  return boxes;
}

function find(file: Buffer, from: Box | undefined, ...path: string[]): Box | undefined {
  return path.reduce((box, type) => box && children(file, box).find((child) => child.type === type), from);
}

function blank(file: Buffer, { start, end }: Box): void {
  file.fill(0, start, end).writeUInt32BE(end - start, start);
  file.write("free", start + 4);
}

/** Other tracks hold timed notes, such as an action camera's route or a drone's subtitles. */
function isPictureOrSound(file: Buffer, track: Box): boolean {
  const handler = find(file, track, "mdia", "hdlr");
  return Boolean(handler && /vide|soun/.test(file.toString("latin1", handler.body + 8, handler.body + 12)));
}

function blankUnneeded(file: Buffer, parent: Box): void {
  for (const box of children(file, parent)) {
    if (!NEEDED[parent.type]?.includes(box.type) || (box.type === "trak" && !isPictureOrSound(file, box)))
      blank(file, box);
    else if (NEEDED[box.type]) blankUnneeded(file, box);
  }
}

/** Adds where a track's samples lie. A chunk of unknown length runs up to the next one. */
function addChunks(file: Buffer, track: Box, chunks: Chunk[]): void {
  const table = find(file, track, "mdia", "minf", "stbl");
  const [stco, co64, runs, sizes] = ["stco", "co64", "stsc", "stsz"].map((type) => find(file, table, type));
  const offsets = stco ?? co64;
  if (!offsets || !runs) return;
  const word = (box: Box, index: number): number => file.readUInt32BE(box.body + 4 * index);
  if (chunks.length + word(offsets, 1) > MAX_ENTRIES) throw new Error("it has too many parts");
  // One size for all samples is not to be trusted: QuickTime writes 1 for raw sound.
  const listed = sizes && word(sizes, 1) === 0 ? sizes : undefined;
  const keep = isPictureOrSound(file, track);
  for (let index = 0, run = 0, sample = 0; index < word(offsets, 1); index++) {
    if (run + 1 < word(runs, 1) && word(runs, 5 + 3 * run) <= index + 1) run++;
    const start = word(offsets, stco ? 2 + index : 3 + 2 * index);
    let end = listed ? start : file.length;
    for (let left = word(runs, 3 + 3 * run); listed && left > 0 && sample < word(listed, 2); left--)
      end += word(listed, 3 + sample++);
    chunks.push({ start, end, keep });
  }
}

/** Zeroes whatever lies between the pictures and the sound. */
function blankBetween(file: Buffer, data: Box[], chunks: Chunk[]): void {
  const sorted = chunks.sort((a, b) => a.start - b.start || Number(a.keep) - Number(b.keep));
  let next = 0;
  for (const { body, end } of data) {
    let kept = body;
    for (let chunk = sorted[next]; chunk && chunk.start < end; chunk = sorted[++next]) {
      if (!chunk.keep) continue;
      if (chunk.start > kept) file.fill(0, kept, chunk.start);
      const unknown = chunk.end === file.length;
      kept = Math.max(kept, unknown ? (sorted[next + 1]?.start ?? end) : chunk.end);
    }
    if (kept < end) file.fill(0, kept, end);
  }
}

/** A copy with nothing but picture and sound, or undefined for a fragmented or compressed movie. */
export function blankMp4(bytes: Uint8Array): Buffer | undefined {
  const file = Buffer.from(bytes);
  const root = { type: "file", start: 0, body: 0, end: file.length };
  const movie = find(file, root, "moov");
  const data = children(file, root).filter(({ type }) => type === "mdat");
  if (!movie && data.length > 0) throw new Error("it is cut short");
  if (find(file, movie, "mvex") || find(file, movie, "cmov")) return undefined;
  const tracks = movie ? children(file, movie).filter(({ type }) => type === "trak") : [];
  if (tracks.length > 100) throw new Error("it has over 100 tracks");
  const chunks: Chunk[] = [];
  for (const track of tracks) addChunks(file, track, chunks);
  if (chunks.length > 0) blankBetween(file, data, chunks);
  blankUnneeded(file, root);
  return file;
}
