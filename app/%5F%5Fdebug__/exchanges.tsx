import type { ReactNode } from "react";
import { Time } from "@/components/ui/time";
import type { Outcome as Ending } from "@/lib/db/schema/debug";
import type { Exchange, Failure, Result } from "@/lib/debug/exchanges";
import { explain } from "@/lib/debug/explain";
import { DASHBOARD } from "@/lib/debug/settings";
import { idOf, type Json, nodes, typesOf } from "@/lib/federation/json";
import { Outcome } from "./parts";

const ENDINGS: Record<Exclude<Ending, "done">, string> = {
  retrying: "Failed, will be retried",
  abandoned: "Given up, unless you retry it on the Queue page",
  refused: "Refused",
  dropped: "Dropped",
  ignored: "Ignored",
};

/** Backticks in our own advice mark code. */
export const withCode = (text: string): ReactNode =>
  text.split("`").map((part, index) => (index % 2 ? <code key={part}>{part}</code> : part));

function LookUp({ text }: { text: string }): ReactNode {
  return (
    <a href={`${DASHBOARD}?q=${encodeURIComponent(text)}`} className="link">
      {text.replace(/^https?:\/\//, "")}
    </a>
  );
}

function Why({ direction, reason }: { direction: string | null; reason: string | null }): ReactNode {
  const { what, todo } = explain(direction, reason ?? "");
  return (
    <>
      <p>
        {what} <span className="text-muted">{withCode(todo)}</span>
      </p>
      <p className="font-mono text-xs text-muted">{reason}</p>
    </>
  );
}

type RowProps = { title: ReactNode; traceId: string; timestamp: Date; children: ReactNode };

function Row({ title, traceId, timestamp, children }: RowProps): ReactNode {
  return (
    <li className="grid grid-cols-1 gap-1.5 p-4 sm:px-5">
      <div className="flex flex-wrap items-baseline justify-between gap-x-6 gap-y-1">
        <h3 className="font-medium">{title}</h3>
        <p className="whitespace-nowrap text-muted">
          <Time value={timestamp} /> ·{" "}
          <a href={`${DASHBOARD}/traces/${traceId}`} className="link">
            Trace
          </a>
        </p>
      </div>
      {children}
    </li>
  );
}

/** Without `empty`, a list of nothing is left out. */
export function List({
  title,
  empty,
  children,
}: {
  title: string;
  empty?: string;
  children: ReactNode[];
}): ReactNode {
  if (children.length === 0 && !empty) return null;
  return (
    <section aria-label={title}>
      <h2 className="eyebrow mb-3">{title}</h2>
      <ul className="card divide-y divide-line text-sm">
        {children.length > 0 ? children : <li className="px-4 py-8 text-center text-muted">{empty}</li>}
      </ul>
    </section>
  );
}

const Ended = ({ outcome }: { outcome: Exclude<Ending, "done"> }): ReactNode =>
  outcome === "ignored" ? (
    <span className="font-medium">{ENDINGS.ignored}</span>
  ) : (
    <Outcome ok={false}>{ENDINGS[outcome]}</Outcome>
  );

export function FailureRow({ failure }: { failure: Failure }): ReactNode {
  const { direction, peer, outcome, reason, count, types, traceId, timestamp } = failure;
  const title = (
    <>
      {outcome !== "done" && <Ended outcome={outcome} />}: {types.join(", ") || "a request"}{" "}
      {direction === "in" ? "from" : "to"} {peer ? <LookUp text={peer} /> : "an unknown sender"}{" "}
      {count > 1 && <span className="badge">{count} times</span>}
    </>
  );
  return (
    <Row title={title} traceId={traceId} timestamp={timestamp}>
      <Why direction={direction} reason={reason} />
    </Row>
  );
}

function ResultLine({ direction, result }: { direction: string | null; result: Result }): ReactNode {
  const { outcome, peer, reason, count } = result;
  if (outcome === "done") {
    const delivered = `Delivered to ${count > 1 ? `${count} inboxes` : peer}`;
    return <Outcome ok>{direction === "in" ? "Handled" : delivered}</Outcome>;
  }
  return (
    <div className="grid grid-cols-1 gap-1 border-s-2 border-line ps-3">
      <p>
        <Ended outcome={outcome} />
        {direction === "out" && peer && (
          <>
            : <LookUp text={peer} />
          </>
        )}
      </p>
      <Why direction={direction} reason={reason} />
    </div>
  );
}

/** The types from the outside in, such as Undo and Like, and what the innermost acts on. */
function unwrap(node: Json): { types: string[]; object?: string } {
  const [inner] = nodes(node.object);
  const rest = inner?.object
    ? unwrap(inner)
    : { types: inner ? typesOf(inner) : [], object: idOf(node.object) };
  return { ...rest, types: [...typesOf(node), ...rest.types] };
}

/** With `oneServer`, the results are that server's alone, so the other inboxes are not counted as waiting. */
export function ExchangeRow({ exchange, oneServer }: { exchange: Exchange; oneServer?: boolean }): ReactNode {
  const { direction, results, traceId, timestamp } = exchange;
  const { activity, actor, inboxes = 1 } = exchange.properties;
  const { types, object } = unwrap(nodes(activity)[0] ?? {});
  const ended = [...new Map(results.map(({ outcome, count }) => [outcome, count])).values()].reduce(
    (a, b) => a + b,
    0,
  );
  const unlisted = results.reduce(
    (rest, { outcome, count }) => rest - (outcome === "done" ? count : 1),
    ended,
  );
  const waiting = oneServer ? 0 : Number(inboxes) - ended;
  const title = (
    <>
      <span className="badge">{direction === "in" ? "received" : "sent"}</span>{" "}
      {types.slice(0, 3).join(" ").slice(0, 80) || "An unreadable request"}
    </>
  );
  return (
    <Row title={title} traceId={traceId} timestamp={timestamp}>
      {typeof actor === "string" && (
        <p className="text-muted">
          {direction === "in" && results[0]?.outcome === "refused" ? "Said to be from" : "From"}{" "}
          <LookUp text={actor} />
          {object && (
            <>
              , about <LookUp text={object} />
            </>
          )}
        </p>
      )}
      {results.map((result, index) => (
        <ResultLine key={index} direction={direction} result={result} />
      ))}
      {unlisted > 0 && <p className="text-muted">{unlisted} more did not get it. The trace lists them.</p>}
      {(waiting > 0 || ended === 0) && (
        <p className="text-muted">No result yet{waiting > 1 && ` from ${waiting} inboxes`}.</p>
      )}
    </Row>
  );
}
