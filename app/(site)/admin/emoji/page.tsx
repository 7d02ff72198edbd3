import { X } from "lucide-react";
import type { ReactNode } from "react";
import { requireOwnerViewer } from "@/components/page";
import { ActionButton } from "@/components/ui/action-button";
import { Field } from "@/components/ui/field";
import { Form, Submit } from "@/components/ui/form";
import { Picture } from "@/components/ui/picture";
import { Section } from "@/components/ui/section";
import { listEmojis } from "@/lib/media/emojis";
import { addEmojiAction, removeEmojiAction } from "../actions";

export default async function EmojiPage(): Promise<ReactNode> {
  await requireOwnerViewer();
  return (
    <Section
      title="Custom emoji"
      description="Anyone on this site can type one as :shortcode:, in a post or a profile."
    >
      <Form action={addEmojiAction} reset className="form-row">
        <Field label="Shortcode" name="shortcode" autoCapitalize="none" required />
        <Field label="Image" name="image" type="file" accept="image/*" required />
        <Submit>Add</Submit>
      </Form>
      <ul className="flex flex-wrap gap-2 empty:hidden">
        {(await listEmojis()).map(({ shortcode, url }) => (
          <li
            key={shortcode}
            className="flex items-center gap-2 rounded-full border border-line ps-3 text-sm"
          >
            <Picture src={url} alt="" className="size-6 object-contain" />:{shortcode}:
            <ActionButton
              action={removeEmojiAction}
              on={shortcode}
              aria-label={`Remove ${shortcode}`}
              className="icon-button"
            >
              <X />
            </ActionButton>
          </li>
        ))}
      </ul>
    </Section>
  );
}
