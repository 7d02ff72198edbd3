import type { ReactNode } from "react";
import { Checkbox } from "@/components/ui/field";
import { limits } from "@/lib/config/site";
import type { TypeDefinition } from "@/lib/post-types/type";
import { FileButton, UploadList, type Uploads } from "./uploads";
import type { DraftState } from "./use-draft";

type Props = { draft: DraftState; cover: Uploads };

/** What the browser needs to know of a type in `lib/post-types`. */
export type Tab = Pick<TypeDefinition, "name" | "isLong"> & TypeDefinition["composer"];

/** The fields that a type shows under the text. */
export function TypeFields({ tab, ...props }: Props & { tab: Tab }): ReactNode {
  return (
    <>
      {tab.inputs?.map(({ name, label, ...input }) => {
        const bound = props.draft.input(`details.${name}`);
        // A stored time has seconds and a zone, which this input cannot hold.
        const value = input.type === "datetime-local" ? bound.value.slice(0, 16) : bound.value;
        return (
          <label key={name} className="grid gap-1 text-sm text-muted">
            {label}
            <input dir="auto" className="input text-ink" {...input} {...bound} value={value} />
          </label>
        );
      })}
      {tab.hasPoll && <PollFields {...props} />}
      {tab.isLong && <LongFields {...props} />}
    </>
  );
}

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

function LongFields({ draft, cover }: Props): ReactNode {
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
