import type { PagesPart } from "@/parts/pages";
import { DeliveryStatus } from "./delivery-status";

export const dashboard: PagesPart = { UnderOwnPost: DeliveryStatus };
