"use client";

import { startRegistration } from "@simplewebauthn/browser";
import { type ReactNode, useState } from "react";
import { passkeyCeremony, withData } from "@/components/site/steps";
import { Field } from "@/components/ui/field";
import { Form, Submit } from "@/components/ui/form";
import { Picture } from "@/components/ui/picture";
import type { CodeSetup } from "@/lib/accounts/codes";
import { addPasskeyAction, beginCodesAction, beginPasskeyAction, confirmCodesAction } from "./actions";

export function CurrentPasswordField(): ReactNode {
  return (
    <Field
      label="Current password"
      name="password"
      type="password"
      autoComplete="current-password"
      required
    />
  );
}

const addPasskey = passkeyCeremony(beginPasskeyAction, startRegistration, addPasskeyAction);

export function AddPasskey(): ReactNode {
  return (
    <Form action={addPasskey} reset className="form-row noscript:hidden">
      <CurrentPasswordField />
      <Submit className="button">Add a passkey</Submit>
    </Form>
  );
}

/** The secret lives in this component alone, so that it is shown only to whoever typed the password. */
export function SetUpCodes(): ReactNode {
  const [setup, setSetup] = useState<CodeSetup>();
  if (!setup) {
    const begin = withData<CodeSetup>(beginCodesAction, (made) => {
      setSetup(made);
      return {};
    });
    return (
      <Form action={begin} className="form-row noscript:hidden">
        <CurrentPasswordField />
        <Submit className="button">Set up codes</Submit>
      </Form>
    );
  }
  return (
    <ol className="grid list-decimal gap-6 ps-5 text-sm/relaxed *:space-y-3">
      <li>
        <p>
          Scan this with an authenticator app,{" "}
          <a href={setup.uri} className="link">
            open it in one
          </a>
          , or type in the key.
        </p>
        <Picture
          src={setup.qrCode}
          alt="QR code for an authenticator app"
          className="size-56 rounded-control"
        />
        <code className="block select-all">{setup.key}</code>
      </li>
      <li>
        <p>Save these recovery codes. Each stands in for the app once, and they are not shown again.</p>
        <pre className="select-all rounded-control bg-wash p-4 sm:columns-2">
          {setup.recoveryCodes.join("\n")}
        </pre>
      </li>
      <li>
        <Form action={confirmCodesAction} className="form-row">
          <Field
            label="Code from the app"
            name="code"
            inputMode="numeric"
            autoComplete="one-time-code"
            required
          />
          <Submit>Turn on</Submit>
        </Form>
      </li>
    </ol>
  );
}
