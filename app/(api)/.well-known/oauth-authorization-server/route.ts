export { serveApi as GET, serveApi as OPTIONS } from "@/lib/api/serve";
