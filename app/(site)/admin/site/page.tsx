import type { ReactNode } from "react";
import { requireOwnerViewer } from "@/components/page";
import { PictureField } from "@/components/site/picture-field";
import { ActionButton } from "@/components/ui/action-button";
import { Field } from "@/components/ui/field";
import { Form, Submit } from "@/components/ui/form";
import { Section } from "@/components/ui/section";
import { COLOURS } from "@/lib/site/colours";
import { getSite } from "@/lib/site/settings";
import { defaultAccentAction, siteAction } from "../actions";

export default async function SitePage(): Promise<ReactNode> {
  await requireOwnerViewer();
  const { name, description, accent, hasIcon, iconUrl } = await getSite();
  return (
    <Section
      title="Name and look"
      description="Shown on every page, in apps, to other servers and on a phone's home screen. What you leave empty takes the default."
    >
      <Form action={siteAction} className="grid grid-cols-1 gap-5">
        <PictureField name="icon" url={hasIcon ? iconUrl : null} />
        <Field label="Name" name="name" defaultValue={name} autoComplete="off" />
        <Field label="Description" name="description" rows={2} defaultValue={description} />
        <Field
          key={accent}
          label="Accent colour"
          name="accent"
          type="color"
          defaultValue={accent ?? COLOURS.light.accent}
          hint="It is made darker or lighter wherever text would be hard to read."
          className="*:[input]:h-10 *:[input]:w-24 *:[input]:p-1"
        />
        <Submit className="button button-primary justify-self-start">Save site</Submit>
      </Form>
      {accent && <ActionButton action={defaultAccentAction}>Use the default colour</ActionButton>}
    </Section>
  );
}
