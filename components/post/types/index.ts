import type { ComponentType } from "react";
import type { BodyProps } from "../text";
import { Article } from "./article";
import { Link } from "./link";
import { Note } from "./note";
import { Page } from "./page";
import { Question } from "./question";

/** What stands between a post's byline and its buttons. A type with no view here shows as a Link. */
export const bodies: Record<string, ComponentType<BodyProps>> = {
  Note,
  Article,
  Question,
  Page,
  Link,
};
