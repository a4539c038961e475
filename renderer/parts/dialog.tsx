import * as Radix from "@radix-ui/react-dialog";
import { type FormEvent, type ReactNode, useRef, useState } from "react";
import { type Problem, problemOf } from "../../app/failure";
import { closeDialog, useView } from "../stores/view";
import { ProblemBanner, unplaced } from "./problem-banner";
import "./dialog.css";

interface Action {
  readonly label: string;
  readonly disabled?: boolean;
  readonly destructive?: boolean;
  /** If it throws, the dialog stays and says why. After a wait, `isShown` tells of a Cancel. */
  act(isShown: () => boolean): unknown;
}

interface Props {
  readonly title: string;
  readonly about?: string;
  readonly wide?: boolean;
  readonly children: ReactNode;
  /** Further buttons, before Cancel. */
  readonly beside?: ReactNode;
  /** Without one, the dialog only shows something. */
  readonly action?: Action;
}

export function Dialog({ title, about, wide, children, beside, action }: Props) {
  const [problem, setProblem] = useState<Problem>();
  const [opener] = useState(() => document.activeElement as HTMLElement | null);
  const isActing = useRef(false);

  async function submit(event: FormEvent) {
    event.preventDefault();
    if (isActing.current) return;
    isActing.current = true;
    const { dialog } = useView.getState();
    const isShown = () => useView.getState().dialog === dialog;
    try {
      await action?.act(isShown);
      if (isShown()) closeDialog();
    } catch (error) {
      setProblem(unplaced(problemOf(error)));
    } finally {
      isActing.current = false;
    }
  }

  return (
    <Radix.Root open onOpenChange={closeDialog}>
      <Radix.Portal>
        <Radix.Overlay className="overlay" />
        <Radix.Content
          className={wide ? "dialog wide" : "dialog"}
          onCloseAutoFocus={() => opener?.focus()}
        >
          <form onSubmit={submit}>
            <Radix.Title>{title}</Radix.Title>
            <Radix.Description className="muted" hidden={!about}>
              {about}
            </Radix.Description>
            {children}
            {problem && <ProblemBanner problem={problem} />}
            <div className="actions">
              {beside}
              {/* Enter presses the first submit button, which must never be a destructive one. */}
              <button
                type={action?.destructive ? "submit" : "button"}
                className="button"
                onClick={(event) => {
                  event.preventDefault();
                  closeDialog();
                }}
              >
                {action ? "Cancel" : "Close"}
              </button>
              {action && (
                <button
                  className={action.destructive ? "button danger" : "button primary"}
                  disabled={action.disabled}
                >
                  {action.label}
                </button>
              )}
            </div>
          </form>
        </Radix.Content>
      </Radix.Portal>
    </Radix.Root>
  );
}
