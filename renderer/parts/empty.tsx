import { LoaderCircle, type LucideIcon } from "lucide-react";
import type { ReactNode } from "react";

export function Empty({
  title,
  Icon,
  children,
}: {
  title: string;
  Icon?: LucideIcon;
  children?: ReactNode;
}) {
  return (
    <div className="empty">
      {Icon && <Icon />}
      <strong>{title}</strong>
      {children}
    </div>
  );
}

export function Waiting({ children }: { children: ReactNode }) {
  return (
    <div className="empty">
      <LoaderCircle className="spinning" />
      {children}
    </div>
  );
}
