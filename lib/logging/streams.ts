export { reportLoss } from "./node/streams";
