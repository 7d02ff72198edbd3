import { buffer } from "node:stream/consumers";
import { create, WriteEntry } from "tar";
import { ZipFile } from "yazl";
import { PUBLIC } from "../support/peer";

type Files = Record<string, string | Uint8Array>;

export function zipOf(files: Files) {
  const zip = new ZipFile();
  for (const [path, content] of Object.entries(files)) zip.addBuffer(Buffer.from(content), path);
  zip.end();
  return buffer(zip.outputStream);
}

export const tarOf = (files: Files) =>
  buffer(
    create(
      { gzip: true },
      Object.entries(files).map(([path, content]) => new WriteEntry({ path }, content)),
    ),
  );

export const OLD = "https://old.example/users/sample";

/** An item of a Mastodon archive's outbox. */
export const archived = (id: number, fields = {}) => ({
  id: `${OLD}/statuses/${id}/activity`,
  type: "Create",
  object: {
    id: `${OLD}/statuses/${id}`,
    type: "Note",
    summary: null,
    published: new Date(Date.UTC(2020, 0, 1, 0, id)).toISOString(),
    to: [PUBLIC],
    cc: [`${OLD}/followers`],
    content: `<p>Post ${id}</p>`,
    ...fields,
  },
});

export const outboxOf = (orderedItems: unknown[]) =>
  JSON.stringify({ type: "OrderedCollection", orderedItems });
