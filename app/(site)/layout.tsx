import { connection } from "next/server";
import type { ReactNode } from "react";
import { Header } from "@/components/site/header";
import { handleHost } from "@/lib/config/env";
import { getSite } from "@/lib/site/settings";

export default async function SiteLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  await connection();
  const site = await getSite();
  return (
    <div className="mx-auto flex min-h-dvh max-w-page flex-col px-4 sm:px-6">
      <Header />
      <main id="content" className="grow">
        {children}
      </main>
      <footer className="mt-20 flex flex-wrap justify-between gap-x-6 gap-y-1 border-t border-line py-7 text-sm text-muted">
        <p className="font-serif italic">{site.description}</p>
        <p>{handleHost()}</p>
      </footer>
    </div>
  );
}
