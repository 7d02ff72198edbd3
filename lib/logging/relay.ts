export { relayBrowserRecords } from "./node/relay";
