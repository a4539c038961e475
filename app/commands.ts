export interface StudioCommand {
  readonly label: string;
  readonly menu: "File" | "Edit" | "View" | "Run" | "Console";
  /** In Electron's notation. The page handles the keys itself, so they work in a browser too. */
  readonly keys?: string;
  /** It exists only on this screen, and there its keys go before those of any other command. */
  readonly screen?: "console";
}

/** The one table behind the native menu, the shortcuts and the palette. */
export const COMMANDS = {
  newProject: { label: "New project", menu: "File" },
  openProject: { label: "Open a project…", menu: "File", keys: "CmdOrCtrl+O" },
  projectSettings: { label: "Project and target…", menu: "File", keys: "CmdOrCtrl+," },
  closeProject: { label: "Close the project", menu: "File" },
  exportSvg: { label: "Save the diagram as SVG", menu: "File" },
  exportPng: { label: "Save the diagram as PNG", menu: "File" },
  undo: { label: "Undo", menu: "Edit", keys: "CmdOrCtrl+Z" },
  redo: { label: "Redo", menu: "Edit", keys: "CmdOrCtrl+Shift+Z" },
  addConnection: { label: "Add a connection…", menu: "Edit" },
  palette: { label: "All commands…", menu: "View", keys: "CmdOrCtrl+K" },
  showModel: { label: "Model", menu: "View", keys: "CmdOrCtrl+1" },
  showQueries: { label: "Queries", menu: "View", keys: "CmdOrCtrl+2" },
  showConsole: { label: "Console", menu: "View", keys: "CmdOrCtrl+3" },
  showConnections: { label: "Connections", menu: "View", keys: "CmdOrCtrl+4" },
  showRuns: { label: "Runs", menu: "View", keys: "CmdOrCtrl+5" },
  resample: { label: "Read the sources again", menu: "View" },
  check: { label: "Check", menu: "Run", keys: "CmdOrCtrl+Shift+Enter" },
  migrate: { label: "Migrate", menu: "Run", keys: "CmdOrCtrl+Enter" },
  verify: { label: "Verify", menu: "Run" },
  spark: { label: "Run on Spark…", menu: "Run" },
  stop: { label: "Stop", menu: "Run", keys: "Escape" },
  newCqlTab: { label: "New CQL tab", menu: "Console" },
  openScript: { label: "Open a script…", menu: "Console" },
  saveScript: {
    label: "Save the script…",
    menu: "Console",
    keys: "CmdOrCtrl+S",
    screen: "console",
  },
  runStatement: {
    label: "Run the statement",
    menu: "Console",
    keys: "CmdOrCtrl+Enter",
    screen: "console",
  },
  runScript: {
    label: "Run the script",
    menu: "Console",
    keys: "CmdOrCtrl+Shift+Enter",
    screen: "console",
  },
  cancelStatement: {
    label: "Cancel the statement",
    menu: "Console",
    keys: "Escape",
    screen: "console",
  },
} as const satisfies Record<string, StudioCommand>;

export type CommandId = keyof typeof COMMANDS;
export const COMMAND_IDS = Object.keys(COMMANDS) as [CommandId, ...CommandId[]];
