import { Failure, type Problem } from "../../app/failure";

export type Refusable<T> = T | { readonly refusal: Problem };

/** A fault of a query is an answer about that query. One of a connection is not. */
export async function refusable<T extends object>(
  work: () => T | Promise<T>,
): Promise<Refusable<T>> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof Failure && error.problem.code === "expression")
      return { refusal: error.problem };
    throw error;
  }
}
