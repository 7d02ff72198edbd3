import type { ReactNode } from "react";
import { hasPart } from "@/lib/config/parts";
import { siteAddress } from "../neighbour";

export function Trace({ id }: { id?: string }): ReactNode {
  if (!id) return null;
  return hasPart("dashboard") ? (
    <a href={`${siteAddress()}/__debug__/traces/${id}`}>Trace</a>
  ) : (
    <code>trace {id}</code>
  );
}

export const Source = ({ json }: { json: unknown }): ReactNode => (
  // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must reach it
  <pre className="json" tabIndex={0}>
    {typeof json === "string" ? json : JSON.stringify(json, null, 2)}
  </pre>
);

type ButtonProps = { action: string; name: string; value: string; pressed?: boolean; children: ReactNode };

/** A form that is one button. */
export const Button = ({ action, name, value, pressed, children }: ButtonProps): ReactNode => (
  <form method="post" action={action}>
    <button type="submit" name={name} value={value} aria-pressed={pressed}>
      {children}
    </button>
  </form>
);

type SelectProps = { label: string; name: string; value?: string | null; options: [string, string][] };

export const Select = ({ label, name, value, options }: SelectProps): ReactNode => (
  <label>
    {label}
    <select name={name} defaultValue={value ?? undefined}>
      {options.map(([option, words]) => (
        <option key={option} value={option}>
          {words}
        </option>
      ))}
    </select>
  </label>
);
