export { failedJobs, laneDepths } from "./table";
