import "./validation";
import { StrictMode } from "react";
import { createRoot } from "react-dom/client";
import { certain } from "../app/failure";
import { Shell } from "./shell";
import { startSession } from "./stores/session";
import "./tokens.css";
import "./base.css";

void startSession();
createRoot(certain(document.getElementById("root"), "the root element")).render(
  <StrictMode>
    <Shell />
  </StrictMode>,
);
