import type { ReactNode } from "react";
import { requireViewer } from "@/components/page";
import { PictureField } from "@/components/site/picture-field";
import { Checkbox, Field } from "@/components/ui/field";
import { Form, Submit } from "@/components/ui/form";
import { Section } from "@/components/ui/section";
import { limits } from "@/lib/config/site";
import { profileAction } from "./actions";
import { Privacy } from "./privacy";

export default async function ProfileSettingsPage(): Promise<ReactNode> {
  const viewer = await requireViewer("/settings");
  const rows = [...Array(Math.min(viewer.fields.length + 2, limits.profileFields)).keys()];
  return (
    <>
      <Section
        title="Profile"
        description="All of this is public, and a change is sent to your followers' servers."
      >
        <Form action={profileAction} className="grid grid-cols-1 gap-5">
          <div className="grid gap-5 sm:grid-cols-[auto_1fr]">
            <PictureField name="avatar" url={viewer.avatarUrl} />
            <PictureField name="banner" url={viewer.bannerUrl} />
          </div>
          <Field label="Name" name="name" defaultValue={viewer.name} autoComplete="name" />
          <Field
            label="Bio"
            name="bio"
            rows={4}
            defaultValue={viewer.bio}
            hint="Markdown, mentions and hashtags work here."
          />
          <div className="grid grid-cols-[1fr_2fr] gap-3">
            {rows.flatMap((row) => [
              <Field
                key={`label${row}`}
                name={`label${row}`}
                label={`Label ${row + 1}`}
                defaultValue={viewer.fields[row]?.name}
              />,
              <Field
                key={`value${row}`}
                name={`value${row}`}
                label={`Link or text ${row + 1}`}
                defaultValue={viewer.fields[row]?.value}
              />,
            ])}
          </div>
          <Checkbox
            label="Approve each follower by hand"
            name="approvesFollowers"
            defaultChecked={viewer.approvesFollowers}
          />
          <Submit className="button button-primary justify-self-start">Save profile</Submit>
        </Form>
      </Section>
      <Privacy viewer={viewer} />
    </>
  );
}
