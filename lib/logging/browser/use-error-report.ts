import { useEffect } from "react";

/** Logs what an error boundary caught. Every page loads its boundaries, so the logger is loaded late. */
export function useErrorReport(error: Error & { digest?: string }): void {
  useEffect(() => {
    // One with a digest was thrown on the server, which has reported it already.
    const level = error.digest ? "warn" : "error";
    import("..").then(
      ({ getLogger }) => getLogger("browser")[level]("The page broke: {error}", { error }),
      console.error,
    );
  }, [error]);
}
