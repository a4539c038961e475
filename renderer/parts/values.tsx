export function Value({ value }: { value: string | boolean | null }) {
  if (value === null) return <span className="null">null</span>;
  return value === "" ? <span className="null">empty</span> : <>{String(value)}</>;
}

export function Values({ values }: { values: Readonly<Record<string, string | null>> }) {
  return Object.entries(values).map(([name, value]) => (
    <span className="pair" key={name}>
      <span className="muted">{name}</span> <Value value={value} />
    </span>
  ));
}
