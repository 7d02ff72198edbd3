import { follows } from "@/lib/db/schema/social";
import { between, follow } from "@/lib/follows/follow";
import { type Incoming, localAccount, requireId } from "./activity";
import { takeOver } from "./ledger";

export async function onFollow({ activity, actor }: Incoming): Promise<void> {
  const [uri, followee] = [requireId(activity), await localAccount(activity.object)];
  await takeOver(actor, uri, follows, between(actor, followee));
  await follow(actor, followee, uri);
}
