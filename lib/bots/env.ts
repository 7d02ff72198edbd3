import { flag } from "@/lib/config/kinds";

export const EXAMPLE_BOTS = flag;
