import { Plus, X } from "lucide-react";
import type { Column } from "../../../app/project/schema";
import { unknownTypes, userTypesIn } from "../../../app/project/user-types";
import { IconButton } from "../../parts/fields";
import { edit, useProject } from "../../stores/project";
import { openDialog } from "../../stores/view";
import { Section } from "./section";
import { KeyspaceTypeDialog, UserTypeDialog } from "./user-type-dialog";

/** The types that the project declares, and those that some columns take from the keyspace. */
export function UserTypes({ columns }: { columns: readonly Column[] }) {
  const project = useProject();
  const add = (
    <IconButton
      label="Add a user type"
      Icon={Plus}
      onClick={() => openDialog(<UserTypeDialog />)}
    />
  );
  return (
    <Section title="User types" tools={add}>
      {Object.entries(project.types ?? {}).map(([name, type]) => (
        <div className="fields" key={name}>
          <button
            className="join-card"
            onClick={() => openDialog(<UserTypeDialog name={name} type={type} declared />)}
          >
            <strong className="cut">{name}</strong>{" "}
            <span className="muted cut">{type.fields.map((field) => field.name).join(", ")}</span>
          </button>
          <IconButton
            label={`Remove the type ${name}`}
            Icon={X}
            onClick={() => edit({ kind: "removeType", name })}
          />
        </div>
      ))}
      {unknownTypes(columns, userTypesIn(project)).map((name) => (
        <button
          className="join-card"
          key={name}
          onClick={() => openDialog(<KeyspaceTypeDialog name={name} />)}
        >
          <strong className="cut">{name}</strong>{" "}
          <span className="muted cut">Looked up in {project.target.keyspace}</span>
        </button>
      ))}
    </Section>
  );
}
