// The address at which these were released.
export * from "@/lib/timelines/notifications";
