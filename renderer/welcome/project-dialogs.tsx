import { useState } from "react";
import { Dialog } from "../parts/dialog";
import { Input } from "../parts/fields";
import { newProject, openPath } from "../stores/session";

export function NewProjectDialog() {
  const [name, setName] = useState("");
  return (
    <Dialog
      title="New project"
      about="It is saved as you work, in Widerow's folder."
      action={{ label: "Create", act: () => newProject(name.trim() || "Untitled") }}
    >
      <Input label="Name" placeholder="Untitled" value={name} onChange={setName} />
    </Dialog>
  );
}

/** In a browser, where the project is on another machine than the file dialog would be. */
export function OpenPathDialog() {
  const [path, setPath] = useState("");
  return (
    <Dialog
      title="Open a project"
      about="The path is on the machine where Widerow runs."
      action={{ label: "Open", act: () => openPath(path.trim()) }}
    >
      <Input label="Path of the project file" required value={path} onChange={setPath} />
    </Dialog>
  );
}
