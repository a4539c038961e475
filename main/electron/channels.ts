/** The only two IPC channels. What may travel on them is set out in app/host-contract.ts. */
export const CALL_CHANNEL = "widerow:call";
export const EVENT_CHANNEL = "widerow:event";
