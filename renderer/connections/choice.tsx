import { Select } from "../parts/fields";

const DETECT = "detect";

interface ChoiceProps<Value extends string> {
  readonly label: string;
  readonly bare?: boolean;
  readonly options: readonly (readonly [Value, string])[];
  readonly stated: Value | undefined;
  readonly detected?: string;
  onChange(value: Value | undefined): unknown;
}

/** A setting that is detected until one of `options` is chosen. */
export function Choice<Value extends string>({
  options,
  stated,
  detected,
  onChange,
  ...rest
}: ChoiceProps<Value>) {
  const found = stated === undefined && options.find(([value]) => value === detected);
  return (
    <Select<Value | typeof DETECT>
      {...rest}
      value={stated ?? DETECT}
      options={[[DETECT, found ? `${found[1]} (detected)` : "Detect"], ...options]}
      onChange={(value) => onChange(value === DETECT ? undefined : value)}
    />
  );
}
