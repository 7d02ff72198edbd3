import type { ReactNode } from "react";
import { parseJson } from "@/lib/federation/json";
import { type Doc, docOf, textOf } from "@/lib/peer/json";
import type { Exchange } from "../state";
import { Source, Trace } from "./parts";

function parsed(body: string): Doc | undefined {
  try {
    return parseJson(Buffer.from(body));
  } catch {
    return undefined;
  }
}

export function ExchangeRow({ exchange }: { exchange: Exchange }): ReactNode {
  const { direction, at, body, status, outcome, trace } = exchange;
  const activity = parsed(body);
  const types = [activity?.type, docOf(activity?.object).type].map(textOf).filter(Boolean);
  return (
    <li>
      <details>
        <summary>
          <time dateTime={at}>{new Date(at).toLocaleTimeString("en-GB")}</time>{" "}
          <b>
            {direction === "in" ? "Got" : "Sent"} {types.join(" ") || "something"}
          </b>{" "}
          <code className={status && status < 300 ? "good" : "bad"}>{status ?? "none"}</code> {outcome}
        </summary>
        <Source json={activity ?? body} />
      </details>
      <Trace id={trace} />
    </li>
  );
}
