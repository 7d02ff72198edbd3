export { serveWebFinger as GET } from "@/lib/federation/serve/webfinger";
