import * as z from "zod";

const refusalSchema = z.object({ place: z.string(), what: z.string() });
/** Something in a project that the job cannot do as the local engine does. */
export type Refusal = z.infer<typeof refusalSchema>;

const sparkJobSchema = z.object({
  python: z.string(),
  schema: z.string(),
  /** The Maven coordinates of the jars that it needs. */
  packages: z.array(z.string()),
  /** The variables that must hold secrets where the job's driver runs. */
  secrets: z.array(z.string()),
  /** Whom HDFS is to take the job for. */
  hadoopUser: z.string().optional(),
  notices: z.array(z.string()),
});
export type SparkJob = z.infer<typeof sparkJobSchema>;

const sparkExportSchema = z.object({
  /** Absent if anything is refused. */
  job: sparkJobSchema.optional(),
  refusals: z.array(refusalSchema),
});
export type SparkExport = z.infer<typeof sparkExportSchema>;

/** Starts each line of progress that the job writes to standard error. */
export const PROGRESS_MARK = "widerow: ";

/** The export to Spark, which the host passes on to the design worker. */
export const SPARK_CALLS = {
  sparkJob: { input: z.object({}), output: sparkExportSchema },
} as const;

/** How the studio submits a job. */
export const sparkLaunchSchema = z.object({
  master: z
    .string()
    .regex(/^\w\S*$/, "must be a master such as yarn, local[*] or spark://host:7077"),
  /** False where Spark has the jars already. */
  fetchJars: z.boolean(),
});
export type SparkLaunch = z.infer<typeof sparkLaunchSchema>;
