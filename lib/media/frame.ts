import { PREVIEW_WIDTH } from "./formats";

/** An early frame of a video, if this browser can play it. The server has no video decoder. */
export async function frameOf(file: Blob): Promise<Blob | null> {
  const video = Object.assign(document.createElement("video"), {
    muted: true,
    playsInline: true,
    preload: "auto",
  });
  const frame = new Promise<Blob | null>((resolve) => {
    setTimeout(resolve, 5000, null);
    video.onerror = () => resolve(null);
    // The very first frame is often black.
    video.onloadedmetadata = () => {
      video.currentTime = Math.min(1, video.duration / 2 || 0);
    };
    video.onseeked = () => {
      const width = Math.min(video.videoWidth, PREVIEW_WIDTH);
      if (width === 0) return resolve(null);
      const height = Math.ceil((width * video.videoHeight) / video.videoWidth);
      const canvas = Object.assign(document.createElement("canvas"), { width, height });
      canvas.getContext("2d")?.drawImage(video, 0, 0, width, height);
      canvas.toBlob(resolve, "image/jpeg", 0.9);
    };
  });
  video.src = URL.createObjectURL(file);
  return frame.finally(() => URL.revokeObjectURL(video.src));
}
