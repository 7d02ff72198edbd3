import type { ReactNode } from "react";
import { Checkbox, Field } from "@/components/ui/field";
import { Time } from "@/components/ui/time";
import { requireAccess } from "@/lib/debug/access";
import { DASHBOARD, debugLimits } from "@/lib/debug/settings";
import { listTraces, type TraceFilters } from "@/lib/debug/traces";
import { duration, Outcome, Table, Title } from "../parts";

export default async function TracesPage(props: { searchParams: Promise<TraceFilters> }): Promise<ReactNode> {
  await requireAccess(`${DASHBOARD}/traces`);
  const filters = await props.searchParams;
  return (
    <>
      <Title title="Traces">Each is one request or click, with all the work that it caused.</Title>
      <form className="grid grid-cols-2 items-end gap-4 md:grid-cols-[1fr_1fr_1fr_auto_auto]">
        <label className="col-span-2 grid gap-1.5 text-sm font-medium md:col-span-1">
          Direction
          <select name="direction" defaultValue={filters.direction} className="input">
            <option value="">Every trace</option>
            <option value="any">In or out</option>
            <option value="in">In</option>
            <option value="out">Out</option>
          </select>
        </label>
        <Field label="Activity type" name="type" placeholder="Create" defaultValue={filters.type} />
        <Field label="Peer" name="peer" placeholder="example.com" defaultValue={filters.peer} />
        <Checkbox label="With a failure" name="failed" defaultChecked={Boolean(filters.failed)} />
        <button type="submit" className="button button-primary">
          Filter
        </button>
      </form>
      <Table
        title={`The latest ${debugLimits.listedTraces}`}
        empty="No trace matches yet."
        rows={await listTraces(filters)}
        rowKey={(trace) => trace.traceId}
        wide="Trace"
        columns={{
          Trace: ({ traceId, title, runtimes }) => (
            <>
              <a
                href={`${DASHBOARD}/traces/${traceId}`}
                className="line-clamp-2 font-medium hover:text-accent"
              >
                {title}
              </a>
              <span className="text-xs text-muted">
                <code>{traceId.slice(0, 8)}</code> · {runtimes.join(", ")}
              </span>
            </>
          ),
          Activity: ({ directions, activityTypes }) =>
            directions.length > 0 && (
              <>
                <span className="badge">{directions.join(", ")}</span> {activityTypes.join(", ")}
              </>
            ),
          Peer: ({ peers }) => (peers.length > 1 ? `${peers.length} servers` : peers[0]),
          Failures: ({ failures }) => <Outcome ok={failures === 0}>{failures || "None"}</Outcome>,
          Took: (trace) => duration(trace.durationMs),
          Started: (trace) => <Time value={trace.timestamp} />,
        }}
      />
    </>
  );
}
