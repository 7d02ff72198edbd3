"use client";

import type { ReactNode } from "react";
import { Panel } from "@/components/site/panel";
import { useErrorReport } from "@/lib/logging/browser/use-error-report";

type Props = { error: Error & { digest?: string }; retry: () => void };

export default function ErrorPage({ error, retry }: Props): ReactNode {
  useErrorReport(error);
  return (
    <main className="p-4">
      <Panel
        title="Something went wrong"
        description="The fault is on this site's side, and may pass in a moment."
      >
        <button type="button" onClick={retry} className="button justify-self-start">
          Try again
        </button>
        {error.digest && <p className="text-sm text-muted">Reference for the site's owner: {error.digest}</p>}
      </Panel>
    </main>
  );
}
