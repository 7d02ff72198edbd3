import type { ReactNode } from "react";
import { Checkbox } from "@/components/ui/field";
import { Form, Submit } from "@/components/ui/form";
import { Section } from "@/components/ui/section";
import type { Actor, QuotePolicy } from "@/lib/db/schema/actors";
import { privacyAction } from "./actions";

const CHOICES = [
  ["discoverable", "List me in directories, suggestions and the sitemap"],
  ["indexable", "Let search engines and other servers' search find my public posts"],
  ["featurable", "Let people put me in Mastodon's Collections"],
] as const;

const QUOTERS: Record<QuotePolicy, string> = { public: "Anyone", followers: "Followers", nobody: "Only me" };

export function Privacy({ viewer }: { viewer: Actor }): ReactNode {
  return (
    <Section
      title="Privacy"
      description="Other servers are told of these wishes, but cannot be made to keep them."
    >
      <Form action={privacyAction} className="grid gap-5">
        <div className="grid gap-1">
          {CHOICES.map(([name, label]) => (
            <Checkbox key={name} label={label} name={name} defaultChecked={viewer[name]} />
          ))}
        </div>
        <fieldset className="flex flex-wrap gap-x-6">
          <legend className="mb-1 text-sm font-medium">
            Who may quote a new post, unless it says otherwise
          </legend>
          {Object.entries(QUOTERS).map(([value, label]) => (
            <Checkbox
              key={value}
              type="radio"
              label={label}
              name="quotePolicy"
              value={value}
              defaultChecked={viewer.quotePolicy === value}
            />
          ))}
        </fieldset>
        <Submit className="button button-primary justify-self-start">Save privacy</Submit>
      </Form>
    </Section>
  );
}
