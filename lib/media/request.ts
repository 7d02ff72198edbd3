export { readBody } from "@/lib/net/body";
