import { useVirtualizer } from "@tanstack/react-virtual";
import { useRef } from "react";

/**
 * For a list so long that only the rows in view are drawn. `scroller` goes on the element that
 * scrolls, and `headHeight` is that of a head which stays above the rows.
 */
export function useRowsInView(count: number, rowHeight: number, headHeight = 0) {
  const scroller = useRef<HTMLDivElement>(null);
  const list = useVirtualizer({
    count,
    getScrollElement: () => scroller.current,
    estimateSize: () => rowHeight,
    scrollMargin: headHeight,
    scrollPaddingStart: headHeight,
    overscan: 10,
  });
  return { scroller, list };
}
