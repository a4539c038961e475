import { app } from "electron";
import { inHome } from "../host/home";
import { keep } from "../local-cassandra/keeper";
import { KEEPER_FLAG } from "../local-cassandra/lease";
import { openStudio } from "./studio-app";

function keepUnseen(): void {
  app.disableHardwareAcceleration();
  if (process.platform === "darwin") app.setActivationPolicy("prohibited");
  // Electron takes the signals as it gets ready, and the keeper must take them after it.
  void app
    .whenReady()
    .then(keep)
    .finally(() => app.exit());
}

const keeps = process.argv.includes(KEEPER_FLAG);
app.setName("Widerow");
app.setPath("userData", keeps ? inHome("cassandra", "keeper-app") : inHome("window"));
if (keeps) keepUnseen();
else openStudio();
