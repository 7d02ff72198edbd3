import type { Metadata } from "next";
import type { ReactNode } from "react";
import { nameOf } from "@/components/account/identity";
import { About, Banner } from "@/components/account/profile";
import type { PageProps } from "@/components/page";
import { sharedMetadata } from "@/components/site/metadata";
import { Tabs } from "@/components/ui/tabs";
import { actorPath, handleOf } from "@/lib/accounts/address";
import { excerpt } from "@/lib/content/text";
import { loadActor } from "../load";

type Props = Pick<PageProps<"handle">, "params"> & { children: ReactNode };

export async function generateMetadata({ params }: Props): Promise<Metadata> {
  const actor = await loadActor((await params).handle);
  return sharedMetadata({
    title: `${nameOf(actor)} (${handleOf(actor)})`,
    description: excerpt(actor.bioHtml, 200) || `Posts by ${nameOf(actor)}.`,
    path: actorPath(actor),
    author: actor,
    openGraph: { type: "profile", username: handleOf(actor).slice(1) },
  });
}

export default async function ProfileLayout({ params, children }: Props): Promise<ReactNode> {
  const actor = await loadActor((await params).handle);
  const path = actorPath(actor);
  return (
    <>
      <Banner actor={actor} />
      <div className="with-side">
        <About actor={actor} />
        <div className="grid grid-cols-1 content-start gap-5 md:pt-4">
          <Tabs
            label="Profile"
            links={{ Posts: path, Articles: `${path}/articles`, Media: `${path}/media` }}
          />
          {children}
        </div>
      </div>
    </>
  );
}
