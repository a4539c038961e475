import { test as base } from "vitest";
import { SHARED_FIXTURES } from "./shared-fixtures";

export const test = base.extend(SHARED_FIXTURES);
