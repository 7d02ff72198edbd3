import type { ReactNode } from "react";
import type { StoredRecord } from "@/lib/debug/traces";
import { duration } from "../../parts";

const RUNTIMES = { browser: "Browser", edge: "Edge", node: "Node", queue: "Queue" };

export const isFailure = ({ level }: StoredRecord): boolean => ["warning", "error", "fatal"].includes(level);

/** A record is written when its work ends. */
export const startOf = (record: StoredRecord): number => record.timestamp.getTime() - record.durationMs;

/** A lane for each runtime, with a mark for each record, as long as the work that it reports. */
export function Timeline({ records }: { records: StoredRecord[] }): ReactNode {
  const start = Math.min(...records.map(startOf));
  const total = Math.max(1, ...records.map((record) => record.timestamp.getTime() - start));
  const share = (ms: number) => `${((100 * ms) / total).toFixed(2)}%`;
  return (
    <section>
      <h2 className="eyebrow mb-3">Timeline</h2>
      <div className="card grid grid-cols-[auto_1fr] items-center gap-x-5 gap-y-2 p-4 text-sm sm:p-5">
        {Object.entries(RUNTIMES).map(([runtime, name]) => {
          const own = records.filter((record) => record.runtime === runtime);
          return (
            <div key={runtime} className="contents">
              <p className="whitespace-nowrap font-medium">
                {name} <span className="font-normal text-muted">{own.length}</span>
              </p>
              <div aria-hidden className="rounded-full bg-wash ps-2 pe-4">
                <div className="relative h-6">
                  {own.map((record) => (
                    <span
                      key={record.id}
                      title={record.message}
                      className={`absolute top-1.5 h-3 min-w-2 rounded-full ring-1 ring-wash ${isFailure(record) ? "z-1 bg-danger" : "bg-good"}`}
                      style={{ left: share(startOf(record) - start), width: share(record.durationMs) }}
                    />
                  ))}
                </div>
              </div>
            </div>
          );
        })}
        <p className="col-start-2 flex justify-between px-2 text-xs tabular-nums text-muted">
          <span>0</span>
          <span>{duration(total / 2)}</span>
          <span>{duration(total)}</span>
        </p>
      </div>
    </section>
  );
}
