"use server";

import { z } from "zod";
import { type FormAction, signedIn } from "@/components/action";
import { parseOrRefuse } from "@/lib/config/refusal";
import { IMPORT_KINDS } from "@/lib/db/schema/imports";
import { startImport } from "@/lib/transfer/run";

const fields = z.object({ kind: z.enum(IMPORT_KINDS), uploadId: z.uuid() });

export const importAction: FormAction = signedIn(async (actor, form) => {
  const { kind, uploadId } = parseOrRefuse(fields, Object.fromEntries(form));
  await startImport(actor, kind, uploadId);
});
