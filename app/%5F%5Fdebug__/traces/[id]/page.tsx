import type { ReactNode } from "react";
import { Empty } from "@/components/ui/section";
import { requireAccess } from "@/lib/debug/access";
import { listExchanges } from "@/lib/debug/exchanges";
import { DASHBOARD, debugLimits } from "@/lib/debug/settings";
import { findRecords, type StoredRecord } from "@/lib/debug/traces";
import { ExchangeRow, List } from "../../exchanges";
import { clock, duration, Json, Outcome, Table, Title } from "../../parts";
import { isFailure, startOf, Timeline } from "./timeline";

/** A property as text. An error, which was stored as an object, gives its message. */
function show(value: unknown): string {
  const shown: unknown = Object(value).message ?? value ?? "";
  return typeof shown === "string" ? shown : JSON.stringify(shown);
}

function Activity({ record }: { record: StoredRecord }): ReactNode {
  const { actor, activityId, activity, inboxes, status } = record.properties;
  const signature = record.properties.signature as Record<string, string> | undefined;
  const facts = {
    Actor: show(actor),
    Id: show(activityId),
    Inboxes: show(inboxes),
    Answer: show(status),
    Signature: signature && <Outcome ok={signature.result === "verified"}>{signature.result}</Outcome>,
    Key: signature?.keyId,
    Reason: signature?.reason,
  };
  return (
    <article className="card grid grid-cols-1 gap-3 p-4 text-sm sm:p-5">
      <h3 className="heading flex items-center gap-3 text-xl">
        {record.activityType ?? "Unreadable activity"}
        <span className="badge">{record.direction === "in" ? "incoming" : "outgoing"}</span>
      </h3>
      <dl className="grid grid-cols-[auto_1fr] gap-x-5 gap-y-1">
        {Object.entries(facts)
          .filter(([, value]) => value)
          .map(([name, value]) => (
            <div key={name} className="contents">
              <dt className="whitespace-nowrap text-muted">{name}</dt>
              <dd>{value}</dd>
            </div>
          ))}
      </dl>
      {activity !== undefined && <Json label="JSON" value={activity} />}
    </article>
  );
}

export default async function TracePage({ params }: { params: Promise<{ id: string }> }): Promise<ReactNode> {
  const { id } = await params;
  await requireAccess(`${DASHBOARD}/traces/${id}`);
  const records = await findRecords(id);
  const exchanges = records.length > 0 ? await listExchanges({ traceId: id }) : [];
  const federation = records.filter((record) => record.direction);
  const activities = federation.filter(
    ({ properties }) =>
      properties.activity || properties.signature || (properties.status && !properties.attempt),
  );
  const start = Math.min(...records.map(startOf));
  const after = (record: StoredRecord) => `+${duration(record.timestamp.getTime() - start)}`;
  const title = [...new Set(federation.flatMap((record) => record.activityType ?? []))].join(", ");

  return (
    <>
      <Title title={title ? `Trace: ${title}` : "Trace"}>
        <code>{id}</code> ·{" "}
        <a href={`${DASHBOARD}/api/logs/${id}`} className="link">
          JSON
        </a>
        {records.length === debugLimits.recordsPerTrace &&
          ` · only ${records.length} of its records are shown`}
      </Title>
      <List title="What happened">
        {exchanges.toReversed().map((exchange) => (
          <ExchangeRow key={exchange.id} exchange={exchange} />
        ))}
      </List>
      {records.length === 0 ? (
        <Empty title="Nothing is recorded under this id">
          Records are kept for up to {debugLimits.days} days, and only while the dashboard is on.
        </Empty>
      ) : (
        <Timeline records={records} />
      )}
      {activities.length > 0 && (
        <section className="grid grid-cols-1 gap-3">
          <h2 className="eyebrow">Activities</h2>
          {activities.map((record) => (
            <Activity key={record.id} record={record} />
          ))}
        </section>
      )}
      <Table
        title="Delivery attempts"
        rows={federation.filter(({ properties }) => properties.inbox && properties.attempt)}
        rowKey={(record) => record.id}
        wide="Inbox"
        columns={{
          When: after,
          Inbox: ({ properties }) => (
            <>
              {show(properties.inbox)}
              <span className="block text-danger">{show(properties.error)}</span>
            </>
          ),
          Attempt: ({ properties }) => show(properties.attempt),
          Status: (record) => (
            <Outcome ok={!record.properties.error}>
              {show(record.properties.status ?? (isFailure(record) ? "No answer" : "Not tried"))}
            </Outcome>
          ),
          Took: (record) => duration(record.durationMs),
        }}
      />
      <Table
        title="Log"
        rows={records}
        rowKey={(record) => record.id}
        wide="Message"
        columns={{
          "Time (UTC)": (record) => clock(record.timestamp),
          Runtime: ({ runtime }) => <span className="badge">{runtime}</span>,
          Level: (record) => (
            <span className={isFailure(record) ? "font-medium text-danger" : "text-muted"}>
              {record.level}
            </span>
          ),
          Message: ({ message, category, properties: { activity: _shownAbove, ...properties } }) => (
            <Json label={message} value={{ category: category.join("."), ...properties }} />
          ),
        }}
      />
    </>
  );
}
