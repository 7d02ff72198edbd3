import { type ChangeEvent, type RefObject, use, useEffect, useState } from "react";
import { FormContext } from "@/components/ui/form";

/** The composer's inputs by name. A ticked box is "on", and a list of files is JSON. */
export type Fields = Record<string, string | undefined>;

type Control = HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement;
type Bound = { name: string; onChange: (event: ChangeEvent<Control>) => void };

export type DraftState = {
  fields: Fields;
  set: (name: string, value: string | ((old?: string) => string)) => void;
  /** The props that tie an input to a field. */
  input: (name: string) => Bound & { value: string };
  checkbox: (name: string) => Bound & { checked: boolean };
};

/** Storage can be full or forbidden. The composer then works on without it. */
export function withStorage<T>(run: (storage: Storage) => T): T | undefined {
  try {
    return run(localStorage);
  } catch {
    return undefined;
  }
}

/** What was typed before the page's script arrived. */
function typedEarly(root: HTMLElement | null): Fields {
  const controls = root?.querySelectorAll<HTMLInputElement>("textarea, input:not([type])") ?? [];
  const changed = [...controls].filter(({ value, defaultValue }) => value !== defaultValue);
  return Object.fromEntries(changed.map(({ name, value }) => [name, value]));
}

/** The composer's state, saved in the browser at each change and restored after a reload. */
export function useDraft(
  storageKey: string,
  initial: Fields,
  root: RefObject<HTMLElement | null>,
): DraftState {
  const { values } = use(FormContext);
  const [start] = useState({ ...initial, ...values });
  const [fields, setFields] = useState(start);

  useEffect(() => {
    const saved = withStorage((storage) => JSON.parse(storage.getItem(storageKey) ?? "{}"));
    const found = { ...saved, ...typedEarly(root.current) };
    if (Object.keys(found).length > 0) setFields((old) => ({ ...old, ...found }));
  }, [storageKey, root]);

  useEffect(() => {
    if (fields !== start) withStorage((storage) => storage.setItem(storageKey, JSON.stringify(fields)));
  }, [storageKey, fields, start]);

  const set: DraftState["set"] = (name, value) =>
    setFields((old) => ({ ...old, [name]: typeof value === "string" ? value : value(old[name]) }));
  return {
    fields,
    set,
    input: (name) => ({
      name,
      value: fields[name] ?? "",
      onChange: (event) => set(name, event.target.value),
    }),
    checkbox: (name) => ({
      name,
      checked: !!fields[name],
      onChange: () => set(name, fields[name] ? "" : "on"),
    }),
  };
}
