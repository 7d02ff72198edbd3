import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { Field } from "@/components/ui/field";
import { Empty } from "@/components/ui/section";
import { requireAccess } from "@/lib/debug/access";
import { listExchanges, listFailures } from "@/lib/debug/exchanges";
import { DASHBOARD, debugLimits } from "@/lib/debug/settings";
import { findSubject } from "@/lib/debug/subject";
import { getLogger } from "@/lib/logging";
import { laneDepths } from "@/lib/queue/table";
import { ExchangeRow, FailureRow, List, withCode } from "./exchanges";
import { duration, Title } from "./parts";

const LATE_MS = 60_000;

/** What would leave this page empty or out of date. */
async function warnings(): Promise<string[]> {
  const late = Math.max(...(await laneDepths()).map(({ oldestMs }) => oldestMs ?? 0));
  const found = [
    late > LATE_MS &&
      `A job has been due for ${duration(late)}, so no worker is keeping up. Start one with \`npm run worker\`, or on Vercel call \`/api/cron\`.`,
    !getLogger("federation").isEnabledFor("info") &&
      "Activities are not being recorded. Set `LOG_LEVEL` to `info` to see them here.",
  ];
  return found.filter((warning) => warning !== false);
}

async function Overview(): Promise<ReactNode> {
  const [failures, exchanges] = await Promise.all([listFailures(), listExchanges()]);
  return (
    <>
      <List title="Failures of the last day" empty="Nothing has failed.">
        {failures.map((failure) => (
          <FailureRow
            key={[failure.direction, failure.peer, failure.outcome, failure.reason].join()}
            failure={failure}
          />
        ))}
      </List>
      {failures.length === debugLimits.listedFailures && (
        <a href={`${DASHBOARD}/traces?direction=any&failed=on`} className="link -mt-5 text-sm">
          Earlier failures
        </a>
      )}
      <List
        title="Latest activities"
        empty="Nothing has been sent or received yet. A follow from another server starts it."
      >
        {exchanges.map((exchange) => (
          <ExchangeRow key={exchange.id} exchange={exchange} />
        ))}
      </List>
    </>
  );
}

async function Found({ pasted }: { pasted: string }): Promise<ReactNode> {
  const subject = await findSubject(pasted);
  if (!subject) {
    return (
      <Empty title="Nothing here has that name">
        Paste a post's whole address, a handle such as @name@example.social, or a server's name.
      </Empty>
    );
  }
  return (
    <>
      <div>
        <h2 className="heading text-2xl">{subject.title}</h2>
        <p className="mt-1 text-sm/relaxed">{subject.notes.join(" ")}</p>
      </div>
      <List
        title="Its activities"
        empty={`Nothing was sent or received for it, in records that go back up to ${debugLimits.days} days.`}
      >
        {(await listExchanges(subject.scope)).map((exchange) => (
          <ExchangeRow key={exchange.id} exchange={exchange} oneServer={Boolean(subject.scope.server)} />
        ))}
      </List>
    </>
  );
}

export default async function FederationPage(props: {
  searchParams: Promise<Record<string, string>>;
}): Promise<ReactNode> {
  await requireAccess(DASHBOARD);
  const query = new URLSearchParams(await props.searchParams);
  // Links to a filtered list of traces may point here.
  if (["direction", "type", "peer", "failed"].some((filter) => query.has(filter)))
    redirect(`${DASHBOARD}/traces?${query}`);
  const pasted = query.get("q")?.trim();
  return (
    <>
      <Title title="Federation">What this site sent and received, and what became of it.</Title>
      {(await warnings()).map((warning) => (
        <p key={warning} className="card border-danger p-4 text-sm">
          {withCode(warning)}
        </p>
      ))}
      <search>
        <form className="grid grid-cols-[1fr_auto] items-end gap-3">
          <Field
            label="A post's address, a handle or a server"
            name="q"
            placeholder="@name@example.social"
            autoCapitalize="none"
            spellCheck={false}
            defaultValue={pasted}
          />
          <button type="submit" className="button button-primary">
            Look up
          </button>
        </form>
      </search>
      {pasted ? <Found pasted={pasted} /> : <Overview />}
    </>
  );
}
