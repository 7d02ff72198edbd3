import type { ComponentType, ReactNode } from "react";
import { Checkbox } from "@/components/ui/field";
import { limits } from "@/lib/config/site";
import { FileButton, UploadList, type Uploads } from "./uploads";
import type { DraftState } from "./use-draft";

type Props = { draft: DraftState; cover: Uploads };

/** The composer's tabs: what each type asks for, and the fields that it shows under the text. */
export const TYPES: Record<string, { prompt: string; Extra?: ComponentType<Props> }> = {
  Note: { prompt: "What is on your mind?" },
  Article: { prompt: "Write in Markdown…", Extra: ArticleFields },
  Question: { prompt: "Ask a question…", Extra: PollFields },
};

const DURATIONS = {
  300: "5 minutes",
  3600: "1 hour",
  21600: "6 hours",
  86400: "1 day",
  259200: "3 days",
  604800: "1 week",
};

function PollFields({ draft }: Props): ReactNode {
  const names = Array.from({ length: limits.pollOptions }, (_, index) => `option${index}`);
  // Always one empty line to go on with.
  const shown = Math.max(3, names.findLastIndex((name) => draft.fields[name]) + 2);
  return (
    <div className="grid gap-2">
      {names.slice(0, shown).map((name, index) => (
        <input
          key={name}
          aria-label={`Option ${index + 1}`}
          placeholder={`Option ${index + 1}`}
          required={index < 2}
          dir="auto"
          className="input"
          {...draft.input(name)}
        />
      ))}
      <div className="flex flex-wrap items-center justify-between gap-x-4">
        <Checkbox label="Allow several choices" {...draft.checkbox("multiple")} />
        <select
          aria-label="Duration"
          className="icon-button field-sizing-content bg-surface"
          {...draft.input("seconds")}
        >
          {Object.entries(DURATIONS).map(([seconds, label]) => (
            <option key={seconds} value={seconds}>
              Open for {label}
            </option>
          ))}
        </select>
      </div>
    </div>
  );
}

function ArticleFields({ draft, cover }: Props): ReactNode {
  return (
    <div className="grid gap-2">
      <textarea
        aria-label="Summary"
        placeholder="Summary, or else the opening lines are used"
        dir="auto"
        rows={2}
        className="input"
        {...draft.input("summary")}
      />
      <input
        aria-label="Tags"
        placeholder="Tags, with spaces between"
        dir="auto"
        className="input"
        {...draft.input("tags")}
      />
      {cover.files.length === 0 && <FileButton label="Cover image" onFiles={cover.add} />}
      <UploadList uploads={cover} />
    </div>
  );
}
