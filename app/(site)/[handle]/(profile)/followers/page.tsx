import type { ReactNode } from "react";
import type { PageProps } from "@/components/page";
import { Follows } from "../follows";

export default function FollowersPage(props: PageProps<"handle">): ReactNode {
  return <Follows {...props} list="followers" />;
}
