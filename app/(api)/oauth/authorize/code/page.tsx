import type { Metadata } from "next";
import type { ReactNode } from "react";
import { type PageProps, queryOf } from "@/components/page";
import { Panel } from "@/components/site/panel";
import { currentActor } from "@/lib/accounts/session";
import { apiLimits } from "@/lib/api/limits";
import { findCode } from "@/lib/api/oauth/codes";

export const metadata: Metadata = { title: "Your code" };

/** Where an app with no address of its own ends up. */
export default async function CodePage(props: PageProps): Promise<ReactNode> {
  const { code } = await queryOf(props);
  if (!code)
    return (
      <Panel title="Nothing was allowed" description="The app has no access. You can close this page." />
    );
  // Only one's own, so that a link cannot pass another account's code off as it.
  const [found, viewer] = [await findCode(code), await currentActor()];
  if (!found || found.actorId !== viewer?.id)
    return (
      <Panel
        title="This code is spent"
        description="If the app is not signed in, start again from the app."
      />
    );
  return (
    <Panel
      title="Copy this into the app"
      description={`It works once, within ${apiLimits.codeMinutes} minutes.`}
    >
      <code className="select-all rounded-control bg-wash p-4 text-center font-mono text-sm">{code}</code>
    </Panel>
  );
}
