import { TriangleAlert } from "lucide-react";
import { Component, type ReactNode } from "react";
import { messageOf } from "../../app/failure";
import { Empty } from "./empty";

/** Keeps a fault in drawing one screen from blanking the window, and with it Undo and Stop. */
export class Boundary extends Component<{ children: ReactNode }, { message?: string }> {
  override state: { message?: string } = {};

  static getDerivedStateFromError(error: unknown) {
    return { message: messageOf(error) };
  }

  override render() {
    const { message } = this.state;
    if (message === undefined) return this.props.children;
    return (
      <Empty title="This screen cannot be shown" Icon={TriangleAlert}>
        That is a fault in Widerow: {message}
        <button className="button" onClick={() => this.setState({ message: undefined })}>
          Try again
        </button>
      </Empty>
    );
  }
}
