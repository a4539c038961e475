import type { editor } from "monaco-editor/editor.js";

/** Monaco's colours, each named by the design token that gives it. */
const COLOURS = {
  foreground: "text",
  descriptionForeground: "muted",
  focusBorder: "accent",
  "editor.background": "surface",
  "editor.foreground": "text",
  "editor.placeholder.foreground": "muted",
  "editor.selectionBackground": "accent-soft",
  "editor.inactiveSelectionBackground": "hover",
  "editorBracketMatch.background": "hover",
  "editorBracketMatch.border": "line",
  "editorBracketHighlight.foreground1": "text",
  "editorBracketHighlight.foreground2": "accent",
  "editorBracketHighlight.foreground3": "muted",
  "editorBracketHighlight.unexpectedBracket.foreground": "bad",
  "editorLineNumber.dimmedForeground": "muted",
  "editorCursor.foreground": "accent",
  "editorError.foreground": "bad",
  "editorWarning.foreground": "warn",
  "editorLineNumber.foreground": "muted",
  "editorLineNumber.activeForeground": "text",
  "editorWidget.background": "surface",
  "editorWidget.border": "line",
  "editorHoverWidget.statusBarBackground": "band",
  "editorSuggestWidget.selectedBackground": "accent-soft",
  "editorSuggestWidget.selectedForeground": "text",
  "editorSuggestWidget.selectedIconForeground": "text",
  "editorSuggestWidget.highlightForeground": "accent",
  "editorSuggestWidget.focusHighlightForeground": "accent",
  "input.background": "band",
  "list.hoverBackground": "hover",
  "scrollbarSlider.background": "line",
  "textLink.foreground": "accent",
};

const TOKENS = {
  "": "text",
  keyword: "accent",
  type: "warn",
  string: "good",
  number: "warn",
  comment: "muted",
};

export function themeOfPage(dark: boolean): editor.IStandaloneThemeData {
  const style = getComputedStyle(document.documentElement);
  // The build shortens #ffffff to #fff, and Monaco takes only the long form.
  const colour = (token: string) =>
    style
      .getPropertyValue(`--${token}`)
      .trim()
      .replace(/^#(.)(.)(.)$/, "#$1$1$2$2$3$3");
  return {
    base: dark ? "vs-dark" : "vs",
    inherit: false,
    rules: Object.entries(TOKENS).map(([token, name]) => ({ token, foreground: colour(name) })),
    colors: Object.fromEntries(Object.entries(COLOURS).map(([id, name]) => [id, colour(name)])),
  };
}
