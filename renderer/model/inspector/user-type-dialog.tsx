import { ArrowUp, Plus, X } from "lucide-react";
import { useId, useState } from "react";
import { CQL_TYPES } from "../../../app/cql/types";
import { Failure } from "../../../app/failure";
import type { DeclaredType } from "../../../app/project/schema";
import { Dialog } from "../../parts/dialog";
import { Waiting } from "../../parts/empty";
import { IconButton, Input } from "../../parts/fields";
import { ProblemBanner } from "../../parts/problem-banner";
import { useAnswer } from "../../parts/use-answer";
import { commit, useProject } from "../../stores/project";

type Field = DeclaredType["fields"][number];

const BLANK: Field = { name: "", type: "text" };

interface Props {
  readonly name?: string;
  readonly type?: DeclaredType;
  /** Whether the project has the type already. */
  readonly declared?: boolean;
  readonly about?: string;
}

export function UserTypeDialog({ name: given = "", type, declared, about }: Props) {
  const { types = {} } = useProject();
  const [name, setName] = useState(given);
  const [fields, setFields] = useState(type?.fields ?? [BLANK]);
  const suggestions = useId();
  const change = (index: number, part: Partial<Field>) =>
    setFields(fields.map((field, i) => (i === index ? { ...field, ...part } : field)));
  const others = (index: number) => fields.filter((_, i) => i !== index);

  function save() {
    if (!declared && Object.hasOwn(types, name)) {
      throw new Failure("usage", `There is a type "${name}" already.`);
    }
    commit([{ kind: "putType", name, type: { fields }, was: declared ? given : undefined }]);
  }

  return (
    <Dialog
      wide
      title={given ? `The type ${given}` : "A new user type"}
      about={about ?? "A column of this type takes a JSON object with these fields."}
      action={{
        label: declared ? "Save" : "Declare",
        act: save,
        disabled: !name || fields.some((field) => !field.name),
      }}
    >
      <Input label="Name of the type" value={name} onChange={setName} spellCheck={false} />
      <div className="field type-fields" role="group" aria-label="Fields">
        <span className="caption">Field</span>
        <span className="caption">Type, such as int or list&lt;text&gt;</span>
        {fields.map((field, index) => (
          <div key={index}>
            <input
              aria-label={`Name of field ${index + 1}`}
              value={field.name}
              spellCheck={false}
              onChange={(event) => change(index, { name: event.target.value })}
            />
            <input
              aria-label={`Type of field ${index + 1}`}
              value={field.type}
              list={suggestions}
              spellCheck={false}
              onChange={(event) => change(index, { type: event.target.value })}
            />
            <IconButton
              label={`Move field ${index + 1} up`}
              Icon={ArrowUp}
              disabled={index === 0}
              onClick={() =>
                setFields([...fields.slice(0, index - 1), field, ...others(index).slice(index - 1)])
              }
            />
            <IconButton
              label={`Remove field ${index + 1}`}
              Icon={X}
              disabled={fields.length === 1}
              onClick={() => setFields(others(index))}
            />
          </div>
        ))}
      </div>
      <datalist id={suggestions}>
        {CQL_TYPES.map((one) => (
          <option key={one} value={one} />
        ))}
      </datalist>
      <div>
        <button
          type="button"
          className="button small"
          onClick={() => setFields([...fields, BLANK])}
        >
          <Plus /> Add a field
        </button>
      </div>
    </Dialog>
  );
}

/** Shows a type that the project only names as the keyspace has it, and offers to declare it. */
export function KeyspaceTypeDialog({ name }: { name: string }) {
  const { keyspace } = useProject().target;
  const { value: view, problem } = useAnswer("viewTarget", {});
  if (!view) {
    return (
      <Dialog wide title={`The type ${name}`}>
        {problem ? <ProblemBanner problem={problem} /> : <Waiting>Asking the target…</Waiting>}
      </Dialog>
    );
  }
  const type = Object.entries(view.types ?? {}).find(([found]) => found === name)?.[1];
  const about = type
    ? `As ${keyspace} has it. Declared in the project, it can be created elsewhere too.`
    : `The keyspace ${keyspace} has no such type. Declare it, and it will be created.`;
  return <UserTypeDialog name={name} type={type} about={about} />;
}
