import { article } from "./article";
import { note } from "./note";
import { question } from "./question";
import type { TypeDefinition } from "./type";

/** In the order of the composer's tabs. Where two fit a post the later one wins, so add yours at the end. */
export const postTypes: TypeDefinition[] = [note, article, question];

export const typeNamed = (name: string): TypeDefinition | undefined =>
  postTypes.find((type) => type.name === name);
