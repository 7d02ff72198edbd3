import { flag, text } from "@/lib/config/kinds";

export const DEBUG_PASSWORD = text;
export const DEBUG_USERNAME = text.meta({ needs: ["DEBUG_PASSWORD"] });
export const DEBUG_OWNER = flag;
