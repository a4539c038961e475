import type { SPARK_CALLS } from "../../app/spark/calls";
import type { DesignParts, HandlersOf } from "../design/handlers";

export function sparkHandlers({ desk }: DesignParts): HandlersOf<keyof typeof SPARK_CALLS> {
  return {
    async sparkJob(_, context, signal) {
      // Only a bundler can load the job's Python, and the worker's other calls do without it.
      const { exportToSpark } = await import("./export");
      return desk.withAccess(context, signal, (access, notices) =>
        desk.inScratch(signal, (workspace) =>
          exportToSpark(Object.assign(access, { workspace }), notices),
        ),
      );
    },
  };
}
