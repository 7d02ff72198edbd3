import type { ReactNode } from "react";
import { Form, Submit } from "@/components/ui/form";
import { Time } from "@/components/ui/time";
import { requireAccess } from "@/lib/debug/access";
import { listFailingHosts } from "@/lib/debug/queue";
import { DASHBOARD, debugLimits } from "@/lib/debug/settings";
import { failedJobs, laneDepths } from "@/lib/queue/table";
import { retryAction } from "../actions";
import { duration, Outcome, Table, Title } from "../parts";

export default async function QueuePage(): Promise<ReactNode> {
  await requireAccess(`${DASHBOARD}/queue`);
  const [lanes, hosts, jobs] = await Promise.all([
    laneDepths(),
    listFailingHosts(),
    failedJobs(debugLimits.listedJobs),
  ]);
  return (
    <>
      <Title title="Queue">A due job that keeps ageing means that no worker is keeping up.</Title>
      <Table
        title="Depth"
        rows={lanes}
        rowKey={({ lane }) => lane}
        columns={{
          Lane: ({ lane }) => <span className="font-medium">{lane}</span>,
          Due: ({ due }) => due,
          "Oldest due": ({ oldestMs }) => (oldestMs === null ? "–" : duration(oldestMs)),
          Running: ({ running }) => running,
          Later: ({ later }) => later,
          "Given up": ({ failed }) => failed,
        }}
      />
      <Table
        title="Failing hosts"
        empty="Every server took its last delivery."
        rows={hosts}
        rowKey={({ host }) => host}
        wide="Last error"
        columns={{
          Host: ({ host }) => (
            <a href={`${DASHBOARD}?q=${encodeURIComponent(host)}`} className="link">
              {host}
            </a>
          ),
          "Last error": ({ lastError }) => lastError,
          Since: ({ since }) => <Time value={since} />,
          "Last tried": ({ lastFailedAt }) => <Time value={lastFailedAt} />,
        }}
      />
      <Table
        title="Failed jobs"
        empty="No job has failed."
        rows={jobs}
        rowKey={({ id }) => id}
        wide="Error"
        columns={{
          Job: ({ name, traceId }) =>
            traceId ? (
              <a href={`${DASHBOARD}/traces/${traceId}`} className="link">
                {name}
              </a>
            ) : (
              name
            ),
          Host: ({ host }) => host,
          Error: ({ error }) => error,
          Attempts: ({ attempts }) => attempts,
          Next: ({ nextAttempt }) =>
            nextAttempt ? <Time value={nextAttempt} /> : <Outcome ok={false}>Given up</Outcome>,
          Action: ({ lane, id }) => (
            <Form action={retryAction} values={{ lane, id }}>
              <Submit className="button">Retry</Submit>
            </Form>
          ),
        }}
      />
    </>
  );
}
