import type { ReactNode } from "react";
import type { QuotePolicy } from "@/lib/db/schema/actors";
import type { Visibility } from "@/lib/db/schema/posts";
import type { DraftState } from "./use-draft";

const READERS: Record<Visibility, string> = {
  public: "Public",
  unlisted: "Unlisted",
  followers: "Followers only",
  direct: "Mentioned people",
};

const QUOTERS: Record<QuotePolicy, string> = {
  public: "Quotes: anyone",
  followers: "Quotes: followers",
  nobody: "Quotes: nobody",
};

const COMMUNITY = /(?<!\S)![\p{L}\p{N}_.-]+@[\p{L}\p{N}]/u;

type ChoiceProps = { draft: DraftState; name: string; label: string; options: Record<string, string> };

function Choice({ draft, name, label, options }: ChoiceProps): ReactNode {
  return (
    <select aria-label={label} className="icon-button field-sizing-content bg-surface" {...draft.input(name)}>
      {Object.entries(options).map(([value, title]) => (
        <option key={value} value={value}>
          {title}
        </option>
      ))}
    </select>
  );
}

/** Who may read the post (an edit cannot change that), who may quote it, and its language. */
export function Audience({ draft, isEdit }: { draft: DraftState; isEdit: boolean }): ReactNode {
  const { visibility } = draft.fields;
  return (
    <div className="-mb-1 flex flex-wrap items-center sm:gap-x-1">
      {!isEdit && <Choice draft={draft} name="visibility" label="Visibility" options={READERS} />}
      {(visibility === "public" || visibility === "unlisted") && (
        <Choice draft={draft} name="quotePolicy" label="Who may quote" options={QUOTERS} />
      )}
      <input
        aria-label="Language code"
        title="Language code"
        placeholder="lang"
        className="icon-button w-14 text-center"
        {...draft.input("language")}
      />
    </div>
  );
}

/** Says how to start a thread on Lemmy: always under an article, and elsewhere once a community is named. */
export function CommunityHint({ draft }: { draft: DraftState }): ReactNode {
  if (draft.fields.type !== "Article" && !COMMUNITY.test(draft.fields.source ?? "")) return null;
  return (
    <p className="text-sm text-muted">
      To start a thread in a Lemmy community, write a public Article: give it a title, and mention the
      community in its text, as in !books@lemmy.example.
    </p>
  );
}
