import type { Metadata } from "next";
import type { ReactNode } from "react";
import { Column } from "@/components/ui/section";
import { Tabs } from "@/components/ui/tabs";

export const metadata: Metadata = { title: "Administration" };

const PAGES = {
  Reports: "/admin",
  Accounts: "/admin/accounts",
  Domains: "/admin/domains",
  Emoji: "/admin/emoji",
  Site: "/admin/site",
  Status: "/admin/status",
};

// Each page checks for the owner itself: a page can be requested without its layout.
export default function AdminLayout({ children }: { children: ReactNode }): ReactNode {
  return (
    <Column title="Administration">
      <Tabs label="Administration" links={PAGES} />
      {children}
    </Column>
  );
}
