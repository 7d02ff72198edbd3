"use client";

import { startAuthentication } from "@simplewebauthn/browser";
import { KeyRound } from "lucide-react";
import type { ReactNode } from "react";
import { passkeyCeremony } from "@/components/site/steps";
import { Form, Submit } from "@/components/ui/form";
import { challengeAction, passkeyAction } from "./actions";

const action = passkeyCeremony(challengeAction, startAuthentication, passkeyAction);

export function PasskeySignIn({ next }: { next: string }): ReactNode {
  return (
    <Form action={action} values={{ next }} className="-mt-3 grid gap-3 noscript:hidden">
      <Submit className="button">
        <KeyRound /> Use a passkey
      </Submit>
    </Form>
  );
}
