import type { LucideIcon } from "lucide-react";
import { type ComponentProps, type KeyboardEvent, type ReactNode, useId, useState } from "react";
import "./fields.css";

export function IconButton({
  label,
  Icon,
  ...rest
}: { label: string; Icon: LucideIcon } & ComponentProps<"button">) {
  return (
    <button type="button" className="icon-button" aria-label={label} title={label} {...rest}>
      <Icon />
    </button>
  );
}

/** A control under its label. With `bare`, the label is for screen readers only. */
export function Field({
  label,
  bare,
  children,
}: {
  label: string;
  bare?: boolean;
  children(id: string): ReactNode;
}) {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id} className={bare ? "unseen" : undefined}>
        {label}
      </label>
      {children(id)}
    </div>
  );
}

/** A text field of a form, which reports every key. */
export function Input({
  label,
  onChange,
  ...rest
}: { label: string; onChange(value: string): void } & Omit<ComponentProps<"input">, "onChange">) {
  return (
    <Field label={label}>
      {(id) => <input id={id} {...rest} onChange={(event) => onChange(event.target.value)} />}
    </Field>
  );
}

export function SearchBox({
  label,
  value,
  onChange,
}: {
  label: string;
  value: string;
  onChange(value: string): void;
}) {
  return (
    <input
      type="search"
      aria-label={label}
      placeholder={label}
      value={value}
      onChange={(event) => onChange(event.target.value)}
    />
  );
}

interface TextProps {
  readonly label: string;
  readonly value: string | undefined;
  readonly placeholder?: string;
  readonly bare?: boolean;
  /** An SQL expression, which may need several lines. */
  readonly code?: boolean;
  readonly list?: string;
  onCommit(value: string): unknown;
}

/** A text field of the model. Enter or leaving it makes one edit, and Escape takes the typing back. */
export function Text({ label, value = "", bare, code, onCommit, ...rest }: TextProps) {
  const [draft, setDraft] = useState<string>();
  const finish = () => {
    setDraft(undefined);
    if (draft !== undefined && draft !== value) onCommit(draft);
  };
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.key === "Escape") setDraft(undefined);
    if (event.key !== "Enter" || event.shiftKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    finish();
  };
  const shown = draft ?? value;
  const shared = { ...rest, value: shown, onBlur: finish, onKeyDown, spellCheck: false };
  const rows = Math.min(6, shown.split("\n").length + Math.floor(shown.length / 34));
  return (
    <Field label={label} bare={bare}>
      {(id) =>
        code ? (
          <textarea
            id={id}
            rows={rows}
            {...shared}
            onChange={(event) => setDraft(event.target.value)}
          />
        ) : (
          <input id={id} {...shared} onChange={(event) => setDraft(event.target.value)} />
        )
      }
    </Field>
  );
}

interface SelectProps<Value extends string> {
  readonly label: string;
  readonly value: Value;
  readonly bare?: boolean;
  /** Values, or pairs of a value and its wording. */
  readonly options: readonly (Value | readonly [Value, string])[];
  onChange(value: Value): unknown;
}

export function Select<Value extends string>({
  label,
  value,
  bare,
  options,
  onChange,
}: SelectProps<Value>) {
  return (
    <Field label={label} bare={bare}>
      {(id) => (
        <select id={id} value={value} onChange={(event) => onChange(event.target.value as Value)}>
          {options.map((option) => {
            const [key, wording] = typeof option === "string" ? [option, option] : option;
            return (
              <option key={key} value={key}>
                {wording}
              </option>
            );
          })}
        </select>
      )}
    </Field>
  );
}

export function Check({
  label,
  checked,
  disabled,
  onChange,
}: {
  label: string;
  checked: boolean | undefined;
  disabled?: boolean;
  onChange(checked: boolean): unknown;
}) {
  return (
    <label className="check">
      <input
        type="checkbox"
        checked={checked ?? false}
        disabled={disabled}
        onChange={(event) => onChange(event.target.checked)}
      />
      {label}
    </label>
  );
}
