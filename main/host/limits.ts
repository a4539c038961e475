import { type Limits, parseMemory, parseThreads } from "../../app/limits";
import type { Project } from "../../app/project/schema";

function fromVariable(name: string, parse: (text: string, name: string) => number) {
  const text = process.env[name];
  return text ? parse(text, name) : undefined;
}

/** What was asked for this run stands before the environment and the project. */
export function limitsOf({ target }: Project, asked: Limits = {}): Limits {
  return {
    rate: asked.rate ?? target.rate,
    memoryMib: asked.memoryMib ?? fromVariable("WIDEROW_MEMORY", parseMemory),
    threads: asked.threads ?? fromVariable("WIDEROW_THREADS", parseThreads),
  };
}
