import type { ReactNode } from "react";
import { removeFollowerAction, unfollowAction } from "@/components/account/actions";
import { AccountList } from "@/components/account/list";
import { cursorOf, type PageProps } from "@/components/page";
import { ActionButton } from "@/components/ui/action-button";
import { Empty } from "@/components/ui/section";
import { currentActor } from "@/lib/accounts/session";
import { listFollows } from "@/lib/follows/lists";
import { loadActor } from "../load";

const LISTS = {
  followers: { title: "Followers", action: removeFollowerAction, button: "Remove" },
  following: { title: "Following", action: unfollowAction, button: "Unfollow" },
};

export async function Follows(props: PageProps<"handle"> & { list: keyof typeof LISTS }): Promise<ReactNode> {
  const actor = await loadActor((await props.params).handle);
  const own = (await currentActor())?.id === actor.id;
  const { title, action, button } = LISTS[props.list];
  return (
    <>
      <h2 className="heading text-2xl">{title}</h2>
      {actor.host && <p className="text-sm text-muted">Only accounts on this site are listed.</p>}
      <AccountList
        page={await listFollows(actor, props.list, await cursorOf(props))}
        empty={<Empty title="Nobody yet" />}
        controls={({ id }) =>
          own && (
            <ActionButton action={action} on={id}>
              {button}
            </ActionButton>
          )
        }
      />
    </>
  );
}
