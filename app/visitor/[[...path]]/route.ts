// The middleware rewrites a visitor's request for a public page to here.
export { servePage as GET } from "@/lib/cache/page";
