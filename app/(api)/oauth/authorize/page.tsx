import { Check } from "lucide-react";
import type { Metadata } from "next";
import type { ReactNode } from "react";
import { type PageProps, queryOf, requireViewer } from "@/components/page";
import { Panel } from "@/components/site/panel";
import { Form, Submit } from "@/components/ui/form";
import { handleOf } from "@/lib/accounts/address";
import { OUT_OF_BAND } from "@/lib/api/oauth/apps";
import { readAsk } from "@/lib/api/oauth/codes";
import { describeScopes } from "@/lib/api/oauth/scopes";
import { isRefusal } from "@/lib/config/refusal";
import { switchAccountAction } from "./actions";

export const metadata: Metadata = { title: "Allow an app" };

export default async function ConsentPage(props: PageProps): Promise<ReactNode> {
  const query = await queryOf(props);
  const ask = await readAsk(query).catch((error: unknown) =>
    isRefusal(error) ? error.message : Promise.reject(error),
  );
  if (typeof ask === "string") return <Panel title="This app cannot sign in" description={ask} />;

  const search = new URLSearchParams(Object.entries(query).map(([name, value = ""]) => [name, value]));
  const viewer = await requireViewer(`/oauth/authorize?${search}`);
  const { app, redirectUri, scopes } = ask;
  return (
    <Panel
      title="Allow this app?"
      description={
        <>
          <bdi className="font-semibold text-ink">{app.name}</bdi> wants to use your account{" "}
          <bdi className="font-semibold text-ink">{handleOf(viewer)}</bdi>. An app chooses its own name, so
          allow it only if you have just asked to sign in.
        </>
      }
    >
      <section className="grid gap-2">
        <h2 className="eyebrow">It may</h2>
        <ul className="grid gap-2">
          {describeScopes(scopes).map((line) => (
            <li key={line} className="flex gap-2">
              <Check className="mt-0.5 text-accent" /> {line}
            </li>
          ))}
        </ul>
      </section>
      <section className="grid gap-2">
        <h2 className="eyebrow">You will be sent to</h2>
        {redirectUri === OUT_OF_BAND ? (
          <p>A page with a code to copy into the app</p>
        ) : (
          // As the browser reads it, which a backslash or an escape could otherwise disguise.
          <p className="font-mono text-sm">{new URL(redirectUri).href}</p>
        )}
      </section>
      {/* A plain post, since phones open an app from a redirect more surely than from a script. */}
      <form method="post" action={`/oauth/authorize/answer?${search}`} className="flex gap-3 *:grow">
        <button type="submit" name="answer" value="allow" className="button button-primary">
          Allow
        </button>
        <button type="submit" name="answer" value="deny" className="button">
          Deny
        </button>
      </form>
      <Form action={switchAccountAction} className="text-sm text-muted">
        You can take this back in your settings. <Submit className="link">Use another account</Submit>
      </Form>
    </Panel>
  );
}
