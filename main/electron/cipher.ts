import { safeStorage } from "electron";
import type { Cipher } from "../host/vault";

/** Linux's `basic_text` encrypts with a key that everyone knows, which protects nothing. */
function hasKeyring(): boolean {
  if (process.platform !== "linux") return true;
  // An Electron too old to name its backend may be using that one.
  const backend =
    "getSelectedStorageBackend" in safeStorage && safeStorage.getSelectedStorageBackend();
  return Boolean(backend) && backend !== "basic_text" && backend !== "unknown";
}

/** The system's own encryption, where it has one. To be called once the app is ready. */
export function systemCipher(): Cipher | undefined {
  if (!hasKeyring() || !safeStorage.isEncryptionAvailable()) return undefined;
  return {
    encrypt: (text) => safeStorage.encryptString(text),
    decrypt: (sealed) => safeStorage.decryptString(sealed),
  };
}
