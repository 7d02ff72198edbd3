// The middleware rewrites every request for ActivityPub JSON to here.
export { serve as GET } from "@/lib/federation/serve";
