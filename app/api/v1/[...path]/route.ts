export {
  serveApi as DELETE,
  serveApi as GET,
  serveApi as OPTIONS,
  serveApi as POST,
  serveApi as PUT,
} from "@/lib/api/serve";
