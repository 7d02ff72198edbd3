import type { ReactNode } from "react";
import { Field } from "@/components/ui/field";
import { Form, Submit } from "@/components/ui/form";
import { continueAtHomeAction } from "./actions";

type Props = { uri: string; label: string; className: string };

/** Asks a visitor for their handle, and opens an account or a post on their own server. */
export function RemoteForm({ uri, label, className }: Props): ReactNode {
  return (
    <details className="w-full">
      <summary className={className}>{label}</summary>
      <Form action={continueAtHomeAction} values={{ uri }} className="card mt-3 grid gap-3 p-4">
        <Field
          label="Your fediverse handle"
          name="handle"
          placeholder="@you@your.server"
          hint="On Mastodon or any other server. You will finish there."
          autoCapitalize="none"
          spellCheck={false}
          required
        />
        <Submit className="button">Continue on my server</Submit>
      </Form>
    </details>
  );
}
