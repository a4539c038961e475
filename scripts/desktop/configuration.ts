import { rm } from "node:fs/promises";
import { join } from "node:path";
import type { Configuration } from "electron-builder";

/** An Electron that is on this machine already. */
export interface Runtime {
  readonly folder: string;
  readonly version: string;
}

/** The first Electron that has a fuse for the privileges of `file:` pages. */
const FILE_FUSE_SINCE = 29;

/** Without a runtime, electron-builder downloads the Electron of package.json. */
export function desktopConfiguration(output: string, runtime?: Runtime): Configuration {
  const hasFileFuse = !runtime || parseInt(runtime.version) >= FILE_FUSE_SINCE;
  return {
    appId: "app.widerow.studio",
    directories: { output, buildResources: "scripts/desktop" },
    electronDist: runtime?.folder,
    electronVersion: runtime?.version,
    // Such a runtime may bring an app of its own.
    afterExtract: ({ appOutDir }) =>
      rm(join(appOutDir, "resources", "app"), { recursive: true, force: true }),

    files: ["dist", "!dist/{.built,cli.cjs,keeper.cjs,carrier.js}", "!node_modules/**/*.map"],
    // A thread cannot read inside the archive, and only the threads use node_modules.
    asarUnpack: ["dist/{engine,design,crew}.cjs", "node_modules/**"],
    npmRebuild: false,
    publish: null,
    electronFuses: {
      runAsNode: false,
      enableNodeOptionsEnvironmentVariable: false,
      enableNodeCliInspectArguments: false,
      onlyLoadAppFromAsar: true,
      enableEmbeddedAsarIntegrityValidation: true,
      grantFileProtocolExtraPrivileges: hasFileFuse ? false : undefined,
      resetAdHocDarwinSignature: true,
    },

    // Every system goes by the last part of a name alone, so NAME.widerow.json counts as JSON.
    fileAssociations: {
      ext: "widerow",
      name: "Widerow project",
      mimeType: "application/x-widerow",
      role: "Editor",
    },
    linux: { target: "AppImage", category: "Development", mimeTypes: ["application/json"] },
    mac: {
      target: "dmg",
      category: "public.app-category.developer-tools",
      fileAssociations: { ext: "json", name: "JSON", rank: "Alternate" },
    },
    win: { target: "nsis" },
    // The installer registers a file type only when it installs for all users.
    nsis: { oneClick: false, perMachine: true },
  };
}
