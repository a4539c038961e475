import { useEffect, useState } from "react";
import { problemOf } from "../../app/failure";
import type { CallName, Input, Output } from "../../app/host-contract";
import { callHost } from "../host";
import type { Known } from "../stores/catalog";
import { saved } from "../stores/project";

/**
 * Calls the host whenever the input changes, or `basis`, which is whatever else the answer depends
 * on. It gives the answer to the present ones only.
 */
export function useAnswer<Name extends CallName>(
  name: Name,
  input: Input<Name> | undefined,
  basis?: unknown,
): Known<Output<Name>> {
  const key = input && JSON.stringify(input);
  const [known, setKnown] = useState<Known<Output<Name>> & { key?: string; basis?: unknown }>({});
  useEffect(() => {
    let wanted = true;
    if (key) {
      saved()
        .then(() => (wanted ? callHost(name, JSON.parse(key) as Input<Name>) : undefined))
        .then((value) => wanted && setKnown({ key, basis, value }))
        .catch((error: unknown) => wanted && setKnown({ key, basis, problem: problemOf(error) }));
    }
    return () => void (wanted = false);
  }, [name, key, basis]);
  return known.key === key && known.basis === basis ? known : {};
}
