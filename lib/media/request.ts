export { readBody } from "@/lib/net/body";
export { errorResponse } from "./respond";
