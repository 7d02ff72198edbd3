export { serve as GET } from "@/lib/federation/serve";
