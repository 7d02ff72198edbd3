"use client";

import { X } from "lucide-react";
import { type ReactNode, useState } from "react";
import { FileButton } from "@/components/composer/uploads";
import { Picture } from "@/components/ui/picture";
import { uploadFile } from "@/lib/media/browser";

const SHAPES = {
  avatar: "size-24 rounded-full",
  banner: "h-24 w-full rounded-control",
  icon: "size-24 rounded-card",
};

/** Uploads at once. The form then saves the upload's id, or an empty one to remove the picture. */
export function PictureField({ name, url }: { name: keyof typeof SHAPES; url: string | null }): ReactNode {
  const [chosen, setChosen] = useState<{ id?: string; url: string | null }>({ url });
  const [status, setStatus] = useState("");

  async function upload([file]: File[]) {
    if (!file) return;
    setStatus("Uploading…");
    try {
      setChosen(await uploadFile(file, name === "icon" ? "attachment" : name));
      setStatus("");
    } catch (error) {
      setStatus((error as Error).message);
    }
  }

  return (
    <div className="grid content-start gap-2">
      {chosen.id !== undefined && <input type="hidden" name={name} value={chosen.id} />}
      <div className={`overflow-hidden bg-wash ${SHAPES[name]}`}>
        {chosen.url && (
          <Picture
            src={chosen.url}
            alt={`Your ${name}`}
            className={`size-full ${name === "icon" ? "object-contain" : "object-cover"}`}
          />
        )}
      </div>
      <div className="flex">
        <FileButton label={`Choose ${name}`} onFiles={upload} />
        {chosen.url && (
          <button
            type="button"
            aria-label={`Remove ${name}`}
            className="icon-button"
            onClick={() => setChosen({ id: "", url: null })}
          >
            <X />
          </button>
        )}
      </div>
      <p role="status" className="text-sm font-medium empty:hidden">
        {status}
      </p>
    </div>
  );
}
