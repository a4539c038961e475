import { choiceOf, typeChoices, typeChosen } from "../../../app/model/type-choices";
import { isCqlType } from "../../../app/cql/types";
import { userTypesIn } from "../../../app/project/user-types";
import { Select, Text } from "../../parts/fields";
import { useProject } from "../../stores/project";

interface Props {
  readonly type: string;
  readonly onChange: (type: string) => unknown;
}

export function TypeSelect({ type, onChange }: Props) {
  const userTypes = Object.keys(userTypesIn(useProject()));
  return (
    <Select
      label="Type"
      value={choiceOf(type)}
      options={typeChoices(type, userTypes)}
      onChange={(choice) => onChange(typeChosen(choice, type))}
    />
  );
}

/** What a list of choices cannot say: the members of a type that holds others. */
export function TypeInFull({ type, onChange }: Props) {
  return isCqlType(type) ? null : (
    <Text code label="Type in CQL" value={type} onCommit={onChange} />
  );
}
