import { Eye, TriangleAlert } from "lucide-react";
import { type ReactNode, type SyntheticEvent, useRef, useState } from "react";
import { Checkbox } from "@/components/ui/field";
import { Submit } from "@/components/ui/form";
import { limits } from "@/lib/config/site";
import { previewAction } from "./actions";
import { Audience, CommunityHint } from "./audience";
import { TextArea } from "./text-area";
import { type Tab, TypeFields } from "./types";
import { FileButton, UploadList, useUploads } from "./uploads";
import { type DraftState, type Fields, useDraft } from "./use-draft";

export type EditorProps = {
  storageKey: string;
  initial: Fields;
  tabs: Tab[];
  /** A new post can be of any type. An edit keeps its type and visibility. */
  purpose: "post" | "reply" | "quote" | "edit";
};

/** Links, so that each type can also be written without JavaScript. */
function TypeTabs({ draft, tabs }: { draft: DraftState; tabs: Tab[] }): ReactNode {
  return (
    <nav aria-label="Type of post" className="-mt-3 flex gap-6 border-b border-line">
      {tabs.map(({ name: type }) => (
        <a
          key={type}
          href={`/compose?type=${type}`}
          aria-current={type === draft.fields.type && "page"}
          className="tab"
          onClick={(event) => {
            event.preventDefault();
            draft.set("type", type);
          }}
        >
          {type}
        </a>
      ))}
    </nav>
  );
}

export function Editor({ storageKey, initial, purpose, tabs }: EditorProps): ReactNode {
  const root = useRef<HTMLFieldSetElement>(null);
  const draft = useDraft(storageKey, initial, root);
  const attachments = useUploads(draft, "attachments", limits.attachments);
  const cover = useUploads(draft, "cover", 1);
  const [preview, setPreview] = useState<string>();
  const [warns, setWarns] = useState(false);
  const { type = "Note", source = "", key = "", warning } = draft.fields;
  const tab = tabs.find(({ name }) => name === type) ?? { name: type, prompt: "" };
  const left = (tab.isLong ? limits.articleLength : limits.noteLength) - [...source].length;
  const uploading = attachments.busy + cover.busy > 0;

  function takeFiles(event: SyntheticEvent, { files }: DataTransfer) {
    if (files.length === 0) return;
    event.preventDefault();
    attachments.add(files);
  }

  async function togglePreview() {
    if (preview !== undefined) return setPreview(undefined);
    setPreview(await previewAction(source).catch(() => "<p>The preview could not be loaded.</p>"));
  }

  return (
    <fieldset
      ref={root}
      aria-label="Composer"
      className="grid min-w-0 grid-cols-1 gap-3"
      onPaste={(event) => takeFiles(event, event.clipboardData)}
      onDrop={(event) => takeFiles(event, event.dataTransfer)}
      onDragOver={(event) => event.dataTransfer.types.includes("Files") && event.preventDefault()}
      onKeyDown={({ key, ctrlKey, metaKey, currentTarget }) => {
        if (key === "Enter" && (ctrlKey || metaKey) && !uploading) currentTarget.form?.requestSubmit();
      }}
    >
      <input type="hidden" name="type" value={type} />
      <input type="hidden" name="key" value={key} />
      {purpose === "post" && <TypeTabs draft={draft} tabs={tabs} />}
      <input
        aria-label="Content warning"
        placeholder="Content warning"
        dir="auto"
        className={`input ${warns || warning ? "" : "hidden noscript:block"}`}
        {...draft.input("warning")}
      />
      {tab.isLong && (
        <input
          aria-label="Title"
          placeholder="Title"
          dir="auto"
          required
          pattern=".*\S.*"
          className="heading w-full pt-2 text-3xl outline-hidden placeholder:text-muted"
          {...draft.input("title")}
        />
      )}
      <TextArea
        name="source"
        aria-label="Text"
        placeholder={purpose === "reply" ? "Write a reply…" : tab.prompt}
        hidden={preview !== undefined}
        className={tab.isLong ? "min-h-72" : "min-h-24"}
        value={source}
        onValue={(value) => draft.set("source", value)}
      />
      {preview !== undefined && (
        <section
          aria-label="Preview"
          className="prose min-h-24 py-1"
          dangerouslySetInnerHTML={{ __html: preview }}
        />
      )}
      <TypeFields tab={tab} draft={draft} cover={cover} />
      {purpose === "post" && <CommunityHint draft={draft} />}
      <UploadList uploads={attachments} />
      {attachments.files.length + cover.files.length > 0 && (
        <Checkbox label="Mark the media as sensitive" {...draft.checkbox("sensitive")} />
      )}
      <Audience draft={draft} isEdit={purpose === "edit"} />
      <div className="flex flex-wrap items-center gap-y-2 sm:gap-x-1 border-t border-line pt-3">
        <FileButton label="Attach" anyMedia onFiles={attachments.add} />
        <button
          type="button"
          aria-label="Add a warning"
          title="Add a warning"
          aria-pressed={warns || !!warning}
          className="icon-button noscript:hidden"
          onClick={() => setWarns(!warns)}
        >
          <TriangleAlert />
        </button>
        <button
          type="button"
          aria-label="Preview"
          title="Preview"
          aria-pressed={preview !== undefined}
          className="icon-button noscript:hidden"
          onClick={togglePreview}
        >
          <Eye />
        </button>
        <div className="ms-auto flex items-center gap-2 sm:gap-3">
          <span
            title="Characters left"
            className={`text-sm tabular-nums noscript:hidden ${left < 0 ? "font-bold text-danger" : "text-muted"}`}
          >
            {left}
          </span>
          <Submit disabled={uploading} title="Ctrl+Enter" className="button button-primary sm:px-6">
            {purpose === "edit" ? "Save" : "Publish"}
          </Submit>
        </div>
      </div>
    </fieldset>
  );
}
