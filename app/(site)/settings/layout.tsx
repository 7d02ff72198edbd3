import type { Metadata } from "next";
import type { ReactNode } from "react";
import { settingsTabs } from "@/components/parts";
import { Column } from "@/components/ui/section";
import { Tabs } from "@/components/ui/tabs";

export const metadata: Metadata = { title: "Settings" };

const PAGES = {
  Profile: "/settings",
  Blocks: "/settings/blocks",
  ...settingsTabs,
  Security: "/settings/security",
  Access: "/settings/access",
  Account: "/settings/account",
};

export default function SettingsLayout({ children }: { children: ReactNode }): ReactNode {
  return (
    <Column title="Settings">
      <Tabs label="Settings" links={PAGES} />
      {children}
    </Column>
  );
}
