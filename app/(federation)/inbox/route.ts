import { receive } from "@/lib/federation/inbox/door";

export const POST = (request: Request): Promise<Response> => receive(request);
