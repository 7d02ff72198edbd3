import { isType } from "@/lib/federation/json";
import type { TypeDefinition } from "./type";

export const note: TypeDefinition = {
  name: "Note",
  composer: { prompt: "What is on your mind?" },
  fits: () => true,
  write: (_post, common, { Note }) => new Note(common),
  // A Question with no options is only a note.
  read: (json) => (isType(json, "Note", "Question") ? {} : undefined),
};
