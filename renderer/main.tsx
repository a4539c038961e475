import "./validation";
import "./tokens.css";
import "./base.css";
import { StrictMode } from "react";
import { createRoot } from "react-dom/client";
import { certain } from "../app/failure";
import { onKeyDown, performAfterTyping } from "./shortcuts";
import { listenToHost } from "./host";
import { Shell } from "./shell";
import { noteProgress, useRun } from "./stores/run";
import { openPath, startSession, useSession } from "./stores/session";

listenToHost((event) => {
  if (event.kind === "local") useSession.setState({ local: event.state });
  else if (event.kind === "command") performAfterTyping(event.id);
  else if (event.kind === "open") void openPath(event.path);
  else if (event.kind === "repair") useRun.setState({ proposal: event.tables });
  else noteProgress(event.progress);
});
window.addEventListener("keydown", onKeyDown);
void startSession();

createRoot(certain(document.getElementById("root"), "the root element")).render(
  <StrictMode>
    <Shell />
  </StrictMode>,
);
