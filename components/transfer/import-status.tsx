import type { ReactNode } from "react";
import type { Actor } from "@/lib/db/schema/actors";
import { importNotes, type Progress } from "@/lib/transfer/progress";

const NOTES_SHOWN = 20;

export async function ImportStatus({
  actor,
  progress,
}: {
  actor: Actor;
  progress: Progress;
}): Promise<ReactNode> {
  const { kind, finishedAt, error, done, total, added, present, skipped } = progress;
  const notes = await importNotes(actor, kind, NOTES_SHOWN);
  return (
    <div className="grid grid-cols-1 gap-2 rounded-control bg-wash p-4 text-sm wrap-anywhere">
      <p role="status">
        <strong>{error ? "Stopped" : finishedAt ? "Finished" : "Importing"}:</strong> {added} added, {present}{" "}
        already here, {skipped} skipped.
      </p>
      {error && <p className="text-danger">{error}</p>}
      {!finishedAt && (
        <progress
          value={total ? done / total : undefined}
          aria-label="Imported"
          className="w-full accent-accent"
        />
      )}
      {notes.length > 0 && (
        <details>
          <summary className="cursor-pointer py-1 font-medium">What was left out, and why</summary>
          <ul className="my-2 grid gap-2">
            {notes.map(({ row, note }, index) => (
              <li key={index}>
                <bdi>{row}</bdi>
                <p className="text-muted">{note}</p>
              </li>
            ))}
          </ul>
          <a className="link" href={`/api/export/skipped_${kind}.csv`} download>
            Download the full list
          </a>
        </details>
      )}
    </div>
  );
}
