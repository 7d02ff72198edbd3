import type { Metadata } from "next";
import type { ReactNode } from "react";
import { Column } from "@/components/ui/section";
import { Tabs } from "@/components/ui/tabs";

export const metadata: Metadata = { title: "Notifications" };

export default function NotificationsLayout({ children }: { children: ReactNode }): ReactNode {
  return (
    <Column title="Notifications">
      <Tabs
        label="Notifications"
        links={{ All: "/notifications", "Follow requests": "/notifications/requests" }}
      />
      {children}
    </Column>
  );
}
