import type { ReactNode } from "react";
import type { PostView } from "@/lib/posts/view";
import * as listed from "@/parts/pages";

const parts = Object.entries<listed.PagesPart>(listed);

export const settingsTabs = Object.fromEntries(
  parts.flatMap(([, part]) => Object.entries(part.settingsTabs ?? {})),
);

export const UnderOwnPost = (props: { post: PostView }): ReactNode =>
  parts.map(([name, { UnderOwnPost: View }]) => View && <View key={name} {...props} />);

export const DomainsHint = (): ReactNode =>
  parts.map(([name, { DomainsHint: View }]) => View && <View key={name} />);
