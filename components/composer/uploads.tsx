import { ImagePlus, X } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Picture } from "@/components/ui/picture";
import type { Attachment } from "@/lib/db/schema/posts";
import { uploadFile } from "@/lib/media/browser";
import type { DraftState } from "./use-draft";

export type Uploads = {
  name: string;
  files: Attachment[];
  /** How many are on their way. */
  busy: number;
  error: string;
  add: (files: Iterable<File>) => void;
  change: (edit: (files: Attachment[]) => Attachment[]) => void;
};

/** Up to `max` uploaded files, kept in the draft's field `name`. */
export function useUploads(draft: DraftState, name: string, max: number): Uploads {
  const [busy, setBusy] = useState(0);
  const [error, setError] = useState("");
  const files: Attachment[] = JSON.parse(draft.fields[name] || "[]");
  const change: Uploads["change"] = (edit) =>
    draft.set(name, (old) => JSON.stringify(edit(JSON.parse(old || "[]"))));

  function add(chosen: Iterable<File>) {
    const wanted = [...chosen];
    const room = max - files.length - busy;
    setError(wanted.length > room ? `There is room for ${max} at most, so not every file was added.` : "");
    for (const file of wanted.slice(0, room)) {
      setBusy((count) => count + 1);
      uploadFile(file)
        .then((uploaded) => change((old) => [...old, uploaded]))
        .catch((failure: Error) => setError(`${file.name}: ${failure.message}`))
        .finally(() => setBusy((count) => count - 1));
    }
  }
  return { name, files, busy, error, add, change };
}

const IMAGES = "image/jpeg,image/png,image/gif,image/webp,image/avif,.heic,.heif";

type ButtonProps = { label: string; onFiles: (files: File[]) => void; anyMedia?: boolean };

export function FileButton({ label, onFiles, anyMedia }: ButtonProps): ReactNode {
  return (
    <label className="icon-button w-fit cursor-pointer outline-accent has-focus-visible:outline-2 noscript:hidden">
      <ImagePlus /> {label}
      <input
        type="file"
        accept={anyMedia ? `${IMAGES},video/*,audio/*` : IMAGES}
        multiple={anyMedia}
        className="sr-only"
        onChange={({ target }) => {
          onFiles([...(target.files ?? [])]);
          target.value = "";
        }}
      />
    </label>
  );
}

export function UploadList({
  uploads: { name, files, busy, error, change },
}: {
  uploads: Uploads;
}): ReactNode {
  return (
    <>
      <input type="hidden" name={name} value={JSON.stringify(files)} />
      {files.map(({ id, kind, url, previewUrl, alt }) => (
        <div key={id} className="flex items-center gap-3">
          {kind === "image" || previewUrl ? (
            <Picture
              src={previewUrl ?? url}
              alt=""
              className="size-16 shrink-0 rounded-control object-cover"
            />
          ) : (
            <span className="badge">{kind}</span>
          )}
          <textarea
            aria-label={`Description of the ${kind}`}
            placeholder={`Describe this ${kind}`}
            dir="auto"
            rows={2}
            className="input resize-none"
            value={alt}
            onChange={({ target: { value } }) =>
              change((all) => all.map((file) => (file.id === id ? { ...file, alt: value } : file)))
            }
          />
          <button
            type="button"
            aria-label={`Remove the ${kind}`}
            className="icon-button"
            onClick={() => change((all) => all.filter((file) => file.id !== id))}
          >
            <X />
          </button>
        </div>
      ))}
      {(busy > 0 || error) && (
        <p role={error ? "alert" : "status"} className="form-message">
          {error || "Uploading…"}
        </p>
      )}
    </>
  );
}
