import type { ReactNode } from "react";
import { Identity } from "@/components/account/identity";
import { requireViewer } from "@/components/page";
import { ActionButton } from "@/components/ui/action-button";
import { Field } from "@/components/ui/field";
import { Form, Submit } from "@/components/ui/form";
import { Section } from "@/components/ui/section";
import { findActor } from "@/lib/accounts/find";
import {
  addAliasAction,
  cancelMoveAction,
  deleteAccountAction,
  moveAction,
  removeAliasAction,
} from "../actions";

const HANDLE = { placeholder: "@name@their.server", autoCapitalize: "none", required: true };

export default async function AccountSettingsPage(): Promise<ReactNode> {
  const viewer = await requireViewer("/settings/account");
  const movedTo = await findActor(viewer.movedToId);
  return (
    <>
      <Section
        title="Move here"
        description="Name your old account as an alias. Then start the move on its server, and its followers come here."
      >
        {viewer.aliases.map((alias) => (
          <div key={alias} className="flex items-center justify-between gap-3 text-sm">
            {alias}
            <ActionButton action={removeAliasAction} on={alias}>
              Remove
            </ActionButton>
          </div>
        ))}
        <Form action={addAliasAction} reset className="form-row">
          <Field label="Old account" name="alias" {...HANDLE} />
          <Submit className="button">Add alias</Submit>
        </Form>
      </Section>
      <Section
        title="Move away"
        description="First make this account an alias of the new one. Your followers move, and your posts stay."
      >
        {movedTo ? (
          <div className="flex flex-wrap items-center justify-between gap-3">
            <Identity actor={movedTo} />
            <ActionButton action={cancelMoveAction}>Reopen this account</ActionButton>
          </div>
        ) : (
          <Form
            action={moveAction}
            confirm="Move your followers? They will not come back by themselves."
            className="form-row"
          >
            <Field label="New account" name="target" {...HANDLE} />
            <Submit className="button">Move followers</Submit>
          </Form>
        )}
      </Section>
      {!viewer.isOwner && (
        <Section
          title="Delete this account"
          description="Your posts and follows are removed for good, and other servers are told. The name stays taken."
        >
          <Form action={deleteAccountAction} className="form-row">
            <Field label="Type your username to confirm" name="username" autoComplete="off" required />
            <Submit className="button text-danger">Delete account</Submit>
          </Form>
        </Section>
      )}
    </>
  );
}
