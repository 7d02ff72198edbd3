import { Ellipsis } from "lucide-react";
import type { ReactNode } from "react";
import { ActionButton } from "@/components/ui/action-button";
import { Menu } from "@/components/ui/menu";
import { Toggle } from "@/components/ui/toggle";
import { actorUri, handleOf, isLocal } from "@/lib/accounts/address";
import { currentActor } from "@/lib/accounts/session";
import type { Actor } from "@/lib/db/schema/actors";
import { type Relationship, relationship } from "@/lib/follows/relationship";
import * as actions from "./actions";
import { RemoteForm } from "./remote-form";

function FollowButton({ actor, state }: { actor: Actor; state: Relationship }): ReactNode {
  const isOn = state.following || state.requested;
  // A follow of a remote account is a request until its server answers.
  const waits = isOn ? state.requested : !isLocal(actor) || actor.approvesFollowers;
  return (
    <Toggle
      id={actor.id}
      isOn={isOn}
      on={{ action: actions.unfollowAction, children: waits ? "Cancel request" : "Unfollow" }}
      off={{ action: actions.followAction, children: "Follow", className: "button button-primary px-7" }}
    />
  );
}

/** What the viewer can do about an account: follow, mute, block or report it. */
export async function AccountControls({ actor }: { actor: Actor }): Promise<ReactNode> {
  const viewer = await currentActor();
  if (!viewer)
    return <RemoteForm uri={actorUri(actor)} label="Follow" className="button button-primary px-7" />;
  if (viewer.id === actor.id) {
    return (
      <a href="/settings" className="button w-fit">
        Edit profile
      </a>
    );
  }
  const state = await relationship(viewer, actor);
  const item = { on: actor.id, className: "menu-item" };
  return (
    <div className="flex flex-wrap items-center gap-2">
      {state.blocking ? (
        <ActionButton on={actor.id} action={actions.unblockAction}>
          Unblock
        </ActionButton>
      ) : (
        <FollowButton actor={actor} state={state} />
      )}
      <Menu label="More about this account" icon={<Ellipsis />} className="button w-10 px-0">
        <a href={`/compose?to=${actor.id}`} className="menu-item">
          Write privately
        </a>
        {state.followedBy && (
          <ActionButton {...item} action={actions.removeFollowerAction}>
            Remove follower
          </ActionButton>
        )}
        <ActionButton {...item} action={state.muting ? actions.unmuteAction : actions.muteAction}>
          {state.muting ? "Unmute" : "Mute"}
        </ActionButton>
        {!state.blocking && (
          <ActionButton
            {...item}
            action={actions.blockAction}
            confirm={`Block ${handleOf(actor)}? This ends your follows both ways.`}
          >
            Block
          </ActionButton>
        )}
        <a href={`/report?account=${actor.id}`} className="menu-item">
          Report
        </a>
      </Menu>
      {state.followedBy && <span className="badge">Follows you</span>}
      {state.muting && <span className="badge">Muted</span>}
    </div>
  );
}

export function RequestControls({ actor }: { actor: Actor }): ReactNode {
  return (
    <>
      <ActionButton action={actions.acceptFollowerAction} on={actor.id} className="button button-primary">
        Accept
      </ActionButton>
      <ActionButton action={actions.removeFollowerAction} on={actor.id}>
        Reject
      </ActionButton>
    </>
  );
}
