import { receive } from "@/lib/federation/inbox/door";

export async function POST(
  request: Request,
  { params }: { params: Promise<{ handle: string }> },
): Promise<Response> {
  return receive(request, (await params).handle.replace(/^(@|%40)/, ""));
}
