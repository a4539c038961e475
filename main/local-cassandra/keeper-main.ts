import { keep } from "./keeper";

void keep().finally(() => process.exit());
