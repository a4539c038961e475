import { useEffect, useState } from "react";
import { problemOf } from "../../app/failure";
import type { CallName, Input, Output } from "../../app/host-contract";
import { callHost } from "../host";
import type { Known } from "../stores/catalog";
import { saved } from "../stores/project";

/** Calls the host whenever the input changes, and gives the answer to the present input only. */
export function useAnswer<Name extends CallName>(
  name: Name,
  input: Input<Name> | undefined,
): Known<Output<Name>> {
  const key = input && JSON.stringify(input);
  const [known, setKnown] = useState<Known<Output<Name>> & { key?: string }>({});
  useEffect(() => {
    let wanted = true;
    if (key) {
      saved()
        .then(() => (wanted ? callHost(name, JSON.parse(key) as Input<Name>) : undefined))
        .then((value) => wanted && setKnown({ key, value }))
        .catch((error: unknown) => wanted && setKnown({ key, problem: problemOf(error) }));
    }
    return () => void (wanted = false);
  }, [name, key]);
  return known.key === key ? known : {};
}
