import type { ReactNode } from "react";
import type { PageProps } from "@/components/page";
import { Follows } from "../follows";

export default function FollowingPage(props: PageProps<"handle">): ReactNode {
  return <Follows {...props} list="following" />;
}
