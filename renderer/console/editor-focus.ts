/** The editors on the page, so that the menu's Undo can reach the one that has the focus. */
export const editors = new Map<Element, (command: "undo" | "redo") => void>();

export function focusedEditor() {
  return [...editors].find(([element]) => element.contains(document.activeElement))?.[1];
}
