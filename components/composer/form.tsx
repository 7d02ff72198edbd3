"use client";

import { type ReactNode, useState } from "react";
import { Form } from "@/components/ui/form";
import { publishAction } from "./actions";
import { Editor, type EditorProps } from "./editor";
import { type Fields, withStorage } from "./use-draft";

/** Starts a new, empty editor once a post has been published, and not before. */
export function ComposerForm({ values, initial, ...props }: EditorProps & { values: Fields }): ReactNode {
  const [round, setRound] = useState(0);
  function startAfresh() {
    withStorage((storage) => storage.removeItem(props.storageKey));
    setRound(round + 1);
  }
  return (
    <Form
      action={publishAction}
      values={values}
      onDone={startAfresh}
      className="card grid grid-cols-1 gap-3 p-4 transition-colors focus-within:border-edge sm:px-6 sm:pt-5"
    >
      <Editor key={round} initial={{ ...initial, key: `${initial.key}:${round}` }} {...props} />
    </Form>
  );
}
