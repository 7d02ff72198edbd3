"use client";

import { type ComponentProps, type ReactNode, use, useId } from "react";
import { FormContext } from "./form";

type Props = ComponentProps<"input"> &
  ComponentProps<"textarea"> & {
    label: string;
    name: string;
    hint?: string;
    /** For a file. The default is what a server action takes; larger files go up in parts. */
    maxBytes?: number;
  };

function checkFileSize(target: HTMLInputElement | HTMLTextAreaElement, maxBytes: number): void {
  const size = "files" in target ? (target.files?.[0]?.size ?? 0) : 0;
  target.setCustomValidity(
    size > maxBytes ? `This file is too large: the limit is ${Math.round(maxBytes / 2 ** 20)} MB.` : "",
  );
}

/** A labelled input, or a text area when it has `rows`. */
export function Field({
  label,
  hint,
  defaultValue,
  maxBytes = 1_000_000,
  className = "",
  ...props
}: Props): ReactNode {
  const id = useId();
  const Control = props.rows ? "textarea" : "input";
  return (
    <div className={`grid content-start gap-1.5 text-sm ${className}`}>
      <label htmlFor={id} className="font-medium">
        {label}
      </label>
      <Control
        id={id}
        dir="auto"
        className="input"
        aria-describedby={hint && `${id}-hint`}
        defaultValue={(props.type !== "file" && use(FormContext).values?.[props.name]) || defaultValue}
        onChange={({ target }: { target: HTMLInputElement | HTMLTextAreaElement }) =>
          checkFileSize(target, maxBytes)
        }
        {...props}
      />
      {hint && (
        <p id={`${id}-hint`} className="text-muted">
          {hint}
        </p>
      )}
    </div>
  );
}

export function Checkbox({ label, ...props }: ComponentProps<"input"> & { label: string }): ReactNode {
  return (
    <label className="flex min-h-8 items-center gap-2.5 text-sm">
      <input type="checkbox" className="size-4 shrink-0" {...props} />
      {label}
    </label>
  );
}
