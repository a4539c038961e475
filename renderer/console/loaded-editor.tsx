import { KeyCode, MarkerSeverity, editor } from "monaco-editor/editor.js";
import { type KeyboardEvent, useEffect, useImperativeHandle, useLayoutEffect, useRef } from "react";
import type { Span } from "../../app/console/editing";
import { certain } from "../../app/failure";
import type { EditorProps } from "./editor";
import { editors } from "./editor-focus";
import { advisers, rangeOf } from "./monaco";

type View = editor.IStandaloneCodeEditor;

const OPTIONS: editor.IStandaloneEditorConstructionOptions = {
  automaticLayout: true,
  // With a text area, the window knows that the user is typing.
  editContext: false,
  fontSize: 13,
  lineHeight: 20,
  lineNumbersMinChars: 3,
  lineDecorationsWidth: 14,
  padding: { top: 8, bottom: 8 },
  minimap: { enabled: false },
  folding: false,
  guides: { indentation: false },
  renderLineHighlight: "none",
  overviewRulerBorder: false,
  hideCursorInOverviewRuler: true,
  scrollBeyondLastLine: false,
  scrollbar: {
    verticalScrollbarSize: 10,
    horizontalScrollbarSize: 10,
    useShadows: false,
    alwaysConsumeMouseWheel: false,
  },
  wordBasedSuggestions: "off",
  // Enter after a whole word starts a line, and does not take the suggestion that spells it.
  acceptSuggestionOnEnter: "smart",
  renderValidationDecorations: "on",
};

interface Memory {
  readonly model: editor.ITextModel;
  state?: editor.ICodeEditorViewState | null;
}
const memories = new WeakMap<object, Memory>();
const forgotten = new FinalizationRegistry<editor.ITextModel>((model) => model.dispose());

function recall({ memory, value, language }: EditorProps): Memory {
  const known = memory && memories.get(memory);
  if (known) return known;
  const model = editor.createModel(value, language);
  if (!value.includes("\r")) model.setEOL(editor.EndOfLineSequence.LF);
  model.updateOptions({ tabSize: 2 });
  const made = { model };
  if (memory) {
    memories.set(memory, made);
    forgotten.register(memory, model);
  }
  return made;
}

const modelOf = (view: View) => certain(view.getModel(), "the editor's text");

function selectionOf(view: View): Span {
  const [model, selection] = [modelOf(view), certain(view.getSelection(), "the selection")];
  return {
    start: model.getOffsetAt(selection.getStartPosition()),
    end: model.getOffsetAt(selection.getEndPosition()),
  };
}

function open(element: HTMLElement, model: editor.ITextModel, props: () => EditorProps): View {
  const view = editor.create(element, {
    ...OPTIONS,
    model,
    fontFamily: getComputedStyle(element).getPropertyValue("--mono"),
    // A dialog is moved by a transform, inside which a fixed position goes astray.
    fixedOverflowWidgets: !element.closest(".dialog"),
  });
  advisers.set(model, {
    complete: (text, offset) => props().complete?.(text, offset) ?? [],
    hover: (text, offset) => props().hover?.(text, offset),
  });
  view.onDidChangeModelContent(() => {
    if (model.getValue() !== props().value) props().onChange?.(model.getValue());
  });
  view.onDidChangeCursorSelection(() => props().onSelect?.(selectionOf(view)));
  // Tab indents, so the way out by keyboard is Escape and then Tab.
  view.onKeyUp(({ keyCode }) => view.updateOptions({ tabFocusMode: keyCode === KeyCode.Escape }));
  return view;
}

export function LoadedEditor(props: EditorProps) {
  const { language, label, value, readOnly, placeholder, markers, current, memory, ref } = props;
  const element = useRef<HTMLDivElement>(null);
  const shown = useRef<View>(undefined);
  const latest = useRef(props);
  const view = () => certain(shown.current, "the editor");
  useLayoutEffect(() => void (latest.current = props));

  useLayoutEffect(() => {
    const holder = certain(element.current, "the editor's place");
    const kept = recall(latest.current);
    const opened = (shown.current = open(holder, kept.model, () => latest.current));
    opened.restoreViewState(kept.state ?? null);
    latest.current.onSelect?.(selectionOf(opened));
    if (latest.current.autoFocus) opened.focus();
    editors.set(holder, (command) => opened.trigger("menu", command, null));
    return () => {
      editors.delete(holder);
      advisers.delete(kept.model);
      kept.state = opened.saveViewState();
      opened.dispose();
      if (!memory) kept.model.dispose();
    };
  }, [memory, language]);

  useLayoutEffect(() => {
    const model = modelOf(view());
    if (model.getValue() === value) return;
    const state = view().saveViewState();
    model.pushStackElement();
    model.pushEditOperations(null, [{ range: model.getFullModelRange(), text: value }], () => null);
    model.pushStackElement();
    view().restoreViewState(state);
  }, [value, memory, language]);

  useLayoutEffect(() => {
    view().updateOptions({ ariaLabel: label, readOnly: readOnly ?? false, placeholder });
  }, [label, readOnly, placeholder, memory, language]);

  useEffect(() => {
    const model = modelOf(view());
    const marks = (markers ?? []).map((marker) => ({
      ...rangeOf(model, marker),
      message: marker.message,
      severity: marker.severity === "error" ? MarkerSeverity.Error : MarkerSeverity.Warning,
    }));
    editor.setModelMarkers(model, "widerow", marks);
  }, [markers, memory, language]);

  useLayoutEffect(() => {
    if (!current) return;
    const model = modelOf(view());
    const options = { linesDecorationsClassName: "current-statement" };
    const ids = model.deltaDecorations([], [{ range: rangeOf(model, current), options }]);
    return () => void (model.isDisposed() || model.deltaDecorations(ids, []));
  }, [current, memory, language]);

  useImperativeHandle(ref, () => ({
    selection: () => selectionOf(view()),
    select(span) {
      const range = rangeOf(modelOf(view()), span);
      view().setSelection(range);
      view().revealRangeInCenterIfOutsideViewport(range);
      view().focus();
    },
    insert(text) {
      const at = selectionOf(view());
      view().pushUndoStop();
      view().executeEdits("insert", [
        { range: rangeOf(modelOf(view()), at), text, forceMoveMarkers: true },
      ]);
      view().pushUndoStop();
      view().revealPosition(modelOf(view()).getPositionAt(at.start + text.length));
      view().focus();
    },
  }));

  function runOnEnter(event: KeyboardEvent) {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    event.stopPropagation();
    if (event.repeat) return;
    view().trigger("run", "hideSuggestWidget", null);
    props.onRun?.(event.shiftKey);
  }

  return <div ref={element} onKeyDownCapture={runOnEnter} />;
}
