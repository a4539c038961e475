export const CALL_PATH = "/call";
export const EVENTS_PATH = "/events";
export const CARRIER_PATH = "/carrier.js";
