import type { Metadata } from "next";
import { connection } from "next/server";
import type { ReactNode } from "react";
import { Tabs } from "@/components/ui/tabs";
import { DASHBOARD } from "@/lib/debug/settings";
import { getSite } from "@/lib/site/settings";

export const metadata: Metadata = { title: "Dashboard", robots: { index: false } };

export default async function DashboardLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  await connection();
  return (
    <div className="mx-auto max-w-page px-4 pb-16 sm:px-6">
      <header className="pt-6">
        <p className="flex items-center gap-3">
          <a href="/" className="heading text-xl">
            {(await getSite()).name}
          </a>
          <span className="eyebrow">Debug</span>
        </p>
        <Tabs
          label="Dashboard"
          links={{ Federation: DASHBOARD, Traces: `${DASHBOARD}/traces`, Queue: `${DASHBOARD}/queue` }}
        />
      </header>
      <main className="grid grid-cols-1 gap-8 pt-8">{children}</main>
    </div>
  );
}
