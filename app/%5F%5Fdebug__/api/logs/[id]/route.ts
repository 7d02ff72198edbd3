import { guardedJson } from "@/lib/debug/access";
import { findRecords } from "@/lib/debug/traces";

export const GET = (_request: Request, { params }: { params: Promise<{ id: string }> }): Promise<Response> =>
  guardedJson(async () => findRecords((await params).id));
