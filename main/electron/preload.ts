import { contextBridge, ipcRenderer } from "electron";
import type { Carrier } from "../../app/host-contract";
import { CALL_CHANNEL, EVENT_CHANNEL } from "./channels";

const carrier: Carrier = {
  call: (name, input) => ipcRenderer.invoke(CALL_CHANNEL, name, input),
  listen: (listener) => void ipcRenderer.on(EVENT_CHANNEL, (_, event: unknown) => listener(event)),
};

contextBridge.exposeInMainWorld("widerow", carrier);
