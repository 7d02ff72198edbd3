import type { ComponentType } from "react";
import type { PostType } from "@/lib/db/schema/posts";
import type { BodyProps } from "../text";
import { Article } from "./article";
import { Link } from "./link";
import { Note } from "./note";
import { Page } from "./page";
import { Question } from "./question";

/** What stands between a post's byline and its buttons. A new type is one file and one line here. */
export const bodies: Record<PostType, ComponentType<BodyProps>> = {
  Note,
  Article,
  Question,
  Page,
  Link,
  // A list shows what was boosted instead.
  Boost: () => null,
};
