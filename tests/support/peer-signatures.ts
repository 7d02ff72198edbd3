export { signHeaders } from "@/lib/peer/signatures";
