import { type DragEvent, useState } from "react";
import { create } from "zustand";
import type { Source } from "../../app/project/schema";

export type Cargo =
  | { readonly kind: "source"; readonly source: Source }
  | { readonly kind: "source-column"; readonly source: string; readonly column: string }
  | {
      readonly kind: "column";
      readonly table: string;
      readonly column: string;
      readonly inKey?: boolean;
    };

/** What is being dragged. It is kept here because a drag's own data cannot be read until the drop. */
export const useDragging = create<{ cargo?: Cargo }>(() => ({}));

const letGo = () => useDragging.setState({ cargo: undefined });

export function draggable(cargo: Cargo) {
  return {
    draggable: true,
    onDragStart(event: DragEvent) {
      event.stopPropagation();
      event.dataTransfer.setData("application/x-widerow", cargo.kind);
      useDragging.setState({ cargo });
    },
    onDragEnd: letGo,
  };
}

/** Makes an element take drops. `handlerFor` gives what a drop does, or nothing to let it pass. */
export function useDrop(handlerFor: (cargo: Cargo) => (() => unknown) | undefined | false) {
  const [over, setOver] = useState(false);
  const claim = (event: DragEvent) => {
    const { cargo } = useDragging.getState();
    const handler = cargo && !event.defaultPrevented && handlerFor(cargo);
    if (handler) event.preventDefault();
    return handler;
  };
  return {
    "data-over": over || undefined,
    onDragOver: (event: DragEvent) => setOver(Boolean(claim(event))),
    onDragLeave: () => setOver(false),
    onDrop(event: DragEvent) {
      const handler = claim(event);
      setOver(false);
      if (!handler) return;
      letGo();
      handler();
    },
  };
}
