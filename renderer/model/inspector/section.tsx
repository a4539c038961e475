import type { ReactNode } from "react";

export function Section({
  title,
  tools,
  children,
}: {
  title: string;
  tools?: ReactNode;
  children: ReactNode;
}) {
  return (
    <section className="section" aria-label={title}>
      <div className="pane-head">
        <h3>{title}</h3> {tools}
      </div>
      {children}
    </section>
  );
}
