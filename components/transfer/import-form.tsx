"use client";

import { useRouter } from "next/navigation";
import { type ReactNode, useEffect, useState } from "react";
import type { FormAction } from "@/components/action";
import { Field } from "@/components/ui/field";
import { Form, Submit } from "@/components/ui/form";
import { sendParts } from "@/lib/media/browser";
import { importAction } from "./actions";

type Props = { kind: string; label: string; accept: string; maxBytes: number; running: boolean };

/** Uploads the file in parts, starts its import, and keeps the page fresh while that runs. */
export function ImportForm({ kind, label, accept, maxBytes, running }: Props): ReactNode {
  const router = useRouter();
  const [sent, setSent] = useState<number>();

  useEffect(() => {
    if (!running) return;
    const timer = setInterval(router.refresh, 2000);
    return () => clearInterval(timer);
  }, [running, router]);

  const upload: FormAction = async (previous, form) => {
    try {
      form.set("uploadId", await sendParts(form.get("file") as File, maxBytes, setSent));
    } catch (error) {
      return { error: (error as Error).message };
    } finally {
      setSent(undefined);
    }
    form.delete("file");
    return importAction(previous, form);
  };

  return (
    <Form action={upload} values={{ kind }} reset className="grid grid-cols-1 gap-3">
      <div className="flex flex-wrap items-end gap-3">
        <Field
          label={label}
          name="file"
          type="file"
          accept={accept}
          maxBytes={maxBytes}
          required
          className="min-w-0 grow basis-56 grid-cols-1"
        />
        <Submit>Import</Submit>
      </div>
      {sent !== undefined && <progress value={sent} aria-label="Uploaded" className="w-full accent-accent" />}
    </Form>
  );
}
