import { parentPort, workerData } from "node:worker_threads";
import decode from "heic-decode";

decode({ buffer: workerData.bytes }).then((image) =>
  parentPort?.postMessage(image, [image.data.buffer as ArrayBuffer]),
);
