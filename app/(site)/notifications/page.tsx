import {
  AtSign,
  ChartBar,
  CornerUpLeft,
  Heart,
  type LucideIcon,
  Quote,
  Repeat2,
  UserPlus,
} from "lucide-react";
import { after } from "next/server";
import type { ReactNode } from "react";
import { RequestControls } from "@/components/account/controls";
import { Avatar, NameLink } from "@/components/account/identity";
import { cursorOf, type PageProps, requireViewer } from "@/components/page";
import { Post, Remark } from "@/components/post/post";
import { summarize } from "@/components/post/summary";
import { Pager } from "@/components/ui/pager";
import { Empty } from "@/components/ui/section";
import { Time } from "@/components/ui/time";
import type { NotificationType } from "@/lib/db/schema/social";
import { postPath } from "@/lib/posts/address";
import { listNotifications, markRead, type NotificationView } from "@/lib/timelines/notifications";

const KINDS: Record<NotificationType, { icon: LucideIcon; says: string; showsPost?: true }> = {
  follow: { icon: UserPlus, says: "followed you" },
  follow_request: { icon: UserPlus, says: "asked to follow you" },
  like: { icon: Heart, says: "liked your post" },
  boost: { icon: Repeat2, says: "boosted your post" },
  mention: { icon: AtSign, says: "mentioned you", showsPost: true },
  reply: { icon: CornerUpLeft, says: "replied to you", showsPost: true },
  quote: { icon: Quote, says: "quoted you", showsPost: true },
  poll_ended: { icon: ChartBar, says: "ran a poll that has ended", showsPost: true },
};

function Notification({ type, actor, post, createdAt }: NotificationView): ReactNode {
  const { icon, says, showsPost } = KINDS[type];
  const remark = (
    <Remark icon={icon}>
      <NameLink actor={actor} /> {says} {!showsPost && <Time value={createdAt} />}
    </Remark>
  );
  if (post && showsPost) return <Post post={post} remark={remark} />;
  return (
    <div className="card flex flex-wrap items-center gap-3 p-4 sm:px-6">
      <Avatar actor={actor} size={40} />
      <div className="grid grow basis-40 gap-1">
        {remark}
        {post && (
          <a href={postPath(post)} dir="auto" className="truncate font-serif hover:text-accent">
            {summarize(post).title}
          </a>
        )}
      </div>
      {type === "follow_request" && <RequestControls actor={actor} />}
    </div>
  );
}

export default async function NotificationsPage(props: PageProps): Promise<ReactNode> {
  const viewer = await requireViewer("/notifications");
  const { items, next } = await listNotifications(viewer, await cursorOf(props));
  const [newest] = items;
  if (!newest) return <Empty title="All quiet">Follows, replies, likes and boosts will show here.</Empty>;
  after(() => markRead(viewer, newest.id));
  return (
    <div className="grid grid-cols-1 gap-3">
      {items.map((item) => (
        <div key={item.id} className="relative">
          {!item.read && (
            <span className="absolute -start-1 top-7 size-2.5 rounded-full bg-accent ring-3 ring-paper">
              <span className="sr-only">New:</span>
            </span>
          )}
          <Notification {...item} />
        </div>
      ))}
      <Pager next={next} />
    </div>
  );
}
