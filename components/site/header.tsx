import { Bell, Search, SquarePen } from "lucide-react";
import type { ReactNode } from "react";
import { Avatar } from "@/components/account/identity";
import { Form, Submit } from "@/components/ui/form";
import { Menu } from "@/components/ui/menu";
import { actorPath } from "@/lib/accounts/address";
import { currentActor } from "@/lib/accounts/session";
import type { Actor } from "@/lib/db/schema/actors";
import { getSite } from "@/lib/site/settings";
import { unreadCount } from "@/lib/timelines/notifications";
import { signOutAction } from "./actions";
import { SiteLogo } from "./site-logo";

async function AccountLinks({ viewer }: { viewer: Actor }): Promise<ReactNode> {
  const unread = await unreadCount(viewer);
  const links = {
    Profile: actorPath(viewer),
    Bookmarks: "/bookmarks",
    Settings: "/settings",
    ...(viewer.isOwner && { Administration: "/admin" }),
  };
  return (
    <>
      <a href="/compose" aria-label="Write" className="icon-button">
        <SquarePen />
      </a>
      <a href="/notifications" className="icon-button">
        <Bell />
        <span className="sr-only">Notifications</span>
        {unread > 0 && (
          <span className="absolute -end-0.5 top-0 min-w-4 rounded-full bg-accent px-1 text-center text-[0.6875rem]/4 font-bold text-paper">
            {unread > 99 ? "99+" : unread}
            <span className="sr-only"> unread</span>
          </span>
        )}
      </a>
      <Menu label="Your account" icon={<Avatar actor={viewer} size={32} />} className="ms-2 rounded-full">
        {Object.entries(links).map(([title, href]) => (
          <a key={href} href={href} className="menu-item">
            {title}
          </a>
        ))}
        <Form action={signOutAction}>
          <Submit className="menu-item">Sign out</Submit>
        </Form>
      </Menu>
    </>
  );
}

export async function Header(): Promise<ReactNode> {
  const [viewer, site] = await Promise.all([currentActor(), getSite()]);
  return (
    <header className="flex h-16 items-center justify-between gap-4">
      <a href="#content" className="button absolute z-10 not-focus:-translate-y-20">
        Skip to content
      </a>
      {/* Links are plain anchors throughout: each page is made per request, so none is worth prefetching. */}
      <a href="/" className="heading flex min-w-0 items-center gap-2 text-xl">
        <SiteLogo />
        <span className="truncate">{site.name}</span>
      </a>
      <nav aria-label="Site" className="flex shrink-0 items-center gap-1">
        <a href="/search" aria-label="Search" className="icon-button">
          <Search />
        </a>
        {viewer ? (
          <AccountLinks viewer={viewer} />
        ) : (
          <a href="/login" className="icon-button -me-3 px-3 font-medium">
            Sign in
          </a>
        )}
      </nav>
    </header>
  );
}
