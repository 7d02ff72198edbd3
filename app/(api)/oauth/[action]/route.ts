export { serveApi as OPTIONS, serveApi as POST } from "@/lib/api/serve";
