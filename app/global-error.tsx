"use client";

import type { ReactNode } from "react";
import { site } from "@/lib/config/site";
import { useErrorReport } from "@/lib/logging/browser/use-error-report";
import "./globals.css";

/** Replaces the root layout when that itself fails. */
export default function GlobalError({ error }: { error: Error }): ReactNode {
  useErrorReport(error);
  return (
    <html lang={site.language}>
      <body>
        <title>Something went wrong</title>
        <main className="mx-auto grid max-w-column justify-items-center gap-4 px-4 py-24 text-center">
          <h1 className="heading text-4xl">Something went wrong</h1>
          <p className="text-muted">The page could not be shown. Reloading may help.</p>
          <button type="button" className="button button-primary" onClick={() => location.reload()}>
            Reload
          </button>
        </main>
      </body>
    </html>
  );
}
