import "monaco-editor/features/bracketMatching/register.js";
import "monaco-editor/features/clipboard/register.js";
import "monaco-editor/features/codicon/register.js";
import "monaco-editor/features/comment/register.js";
import "monaco-editor/features/find/register.js";
import "monaco-editor/features/gotoError/register.js";
import "monaco-editor/features/hover/register.js";
import "monaco-editor/features/linesOperations/register.js";
import "monaco-editor/features/multicursor/register.js";
import "monaco-editor/features/placeholderText/register.js";
import "monaco-editor/features/readOnlyMessage/register.js";
import "monaco-editor/features/toggleTabFocusMode/register.js";
import "monaco-editor/features/wordOperations/register.js";
import "monaco-editor/editor/contrib/suggest/browser/suggestController.js";
import { KeyCode, KeyMod, Range, editor, languages } from "monaco-editor/editor.js";
import EditorWorker from "monaco-editor/editor/editor.worker.js?worker";
import type { Completion, Span } from "../../app/console/editing";
import type { EditorProps } from "./editor";
import { grammarOf, SYNTAX } from "./grammar";
import { themeOfPage } from "./theme";

/** Sets Monaco up, once. Only the features imported above are bundled. */

self.MonacoEnvironment = { getWorker: () => new EditorWorker() };

/** Monaco asks a language for completions, and the language asks the editor that shows the text. */
export const advisers = new WeakMap<editor.ITextModel, Pick<EditorProps, "complete" | "hover">>();

export function rangeOf(model: editor.ITextModel, { start, end }: Span): Range {
  return Range.fromPositions(model.getPositionAt(start), model.getPositionAt(end));
}

const KINDS: Readonly<Record<Completion["kind"], languages.CompletionItemKind>> = {
  keyword: languages.CompletionItemKind.Keyword,
  keyspace: languages.CompletionItemKind.Module,
  table: languages.CompletionItemKind.Struct,
  column: languages.CompletionItemKind.Field,
  type: languages.CompletionItemKind.TypeParameter,
  function: languages.CompletionItemKind.Function,
  snippet: languages.CompletionItemKind.Snippet,
};

const completing: languages.CompletionItemProvider = {
  triggerCharacters: ["."],
  async provideCompletionItems(model, position) {
    const [text, offset] = [model.getValue(), model.getOffsetAt(position)];
    const typed = model.getWordUntilPosition(position).word;
    const quoted = text[offset - typed.length - 1] === '"';
    const range = rangeOf(model, {
      start: offset - typed.length - Number(quoted),
      end: offset + Number(quoted && text[offset] === '"'),
    });
    const offered = (await advisers.get(model)?.complete?.(text, offset)) ?? [];
    return {
      suggestions: offered.map(({ label, kind, insert = label, detail }, index) => ({
        label: { label, description: detail },
        kind: KINDS[kind],
        insertText: insert,
        filterText: quoted ? `"${label}` : label,
        sortText: String(index).padStart(6, "0"),
        range,
      })),
    };
  },
};

/** A hover is Markdown, and a name or a comment from a cluster must stay text in it. */
const plain = (text: string) => text.replace(/[!-/:-@[-`{-~]/g, "\\$&");

const hovering: languages.HoverProvider = {
  provideHover(model, position) {
    const found = advisers.get(model)?.hover?.(model.getValue(), model.getOffsetAt(position));
    if (!found) return undefined;
    const { code = "", text = "" } = found;
    const fence = `~~~${code.replace(/[^~]/g, "")}`;
    const parts = [code && `${fence}${model.getLanguageId()}\n${code}\n${fence}`, plain(text)];
    return {
      range: rangeOf(model, found),
      contents: parts.filter(Boolean).map((value) => ({ value })),
    };
  },
};

for (const id of ["cql", "sql"] as const) {
  languages.register({ id });
  languages.setLanguageConfiguration(id, SYNTAX);
  languages.setMonarchTokensProvider(id, grammarOf(id));
  languages.registerCompletionItemProvider(id, completing);
  languages.registerHoverProvider(id, hovering);
}

// Monaco would wait for the second key of a chord, and the palette would never open.
editor.addKeybindingRule({ keybinding: KeyMod.CtrlCmd | KeyCode.KeyK, command: null });

const dark = matchMedia("(prefers-color-scheme: dark)");
function followScheme(): void {
  editor.defineTheme("widerow", themeOfPage(dark.matches));
  editor.setTheme("widerow");
}
dark.addEventListener("change", followScheme);
followScheme();
