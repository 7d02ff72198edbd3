import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { entries } from "tar";
import { fromRandomAccessReaderPromise, RandomAccessReader } from "yauzl";
import { isRefusal, Refusal } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { isDatabaseError } from "@/lib/db/errors";
import { readUpload, type Upload, uploadSize } from "@/lib/media/parts";
import { importLimits } from "./limits";

type Entry = { path: string; size: number; read(): Promise<Uint8Array> };

const WINDOW_BYTES = 256 * 1024;

/** Lets yauzl read a zip in place. Its many small reads are served from a window, to save queries. */
class UploadReader extends RandomAccessReader {
  private window = { start: 0, bytes: Buffer.alloc(0) };

  constructor(private readonly upload: Upload) {
    super();
  }

  private async *range(start: number, end: number): AsyncGenerator<Buffer> {
    if (end - start > WINDOW_BYTES) return yield* readUpload(this.upload, start, end);
    if (start < this.window.start || end > this.window.start + this.window.bytes.length) {
      this.window = { start, bytes: await buffer(readUpload(this.upload, start, start + WINDOW_BYTES)) };
    }
    yield this.window.bytes.subarray(start - this.window.start, end - this.window.start);
  }

  override _readStreamForRange(start: number, end: number): Readable {
    return Readable.from(this.range(start, end), { objectMode: false });
  }
}

async function* listEntries(upload: Upload, size: number): AsyncGenerator<Entry> {
  if (String(await buffer(readUpload(upload, 0, 2))) === "PK") {
    const zip = await fromRandomAccessReaderPromise(new UploadReader(upload), size, { autoClose: false });
    for await (const entry of zip.eachEntry()) {
      yield {
        path: entry.fileName,
        size: entry.uncompressedSize,
        read: async () => buffer(await zip.openReadStreamPromise(entry)),
      };
    }
  } else {
    for await (const entry of entries(readUpload(upload, 0, size), { strict: true })) {
      yield { path: entry.path, size: entry.size, read: () => entry.bytes() };
    }
  }
}

function explain(error: unknown): never {
  if (isRefusal(error) || isDatabaseError(error)) throw error;
  throw new Refusal(`This is not a zip or tar.gz file, or it is damaged (${(error as Error).message}).`);
}

/** The files of a zip or tar.gz. Nothing is written to disk, and both readers hold a file to its stated size. */
export async function* unpack(upload: Upload): AsyncGenerator<Entry> {
  const size = await uploadSize(upload, limits.archiveBytes);
  const left = {
    bytes: importLimits.outboxBytes + importLimits.unpackRatio * size,
    files: importLimits.rows,
  };
  try {
    for await (const entry of listEntries(upload, size)) {
      left.bytes -= entry.size;
      if (!entry.path.endsWith("/")) left.files--;
      if (left.bytes < 0)
        throw new Refusal("This archive unpacks to far more than an archive of posts would.", 413);
      if (left.files < 0) throw new Refusal(`An archive can hold ${importLimits.rows} files at most.`, 413);
      yield { ...entry, read: () => entry.read().catch(explain) };
    }
  } catch (error) {
    explain(error);
  }
}
