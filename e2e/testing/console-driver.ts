import { expect } from "@playwright/test";

/** Works the Console screen, and the editor wherever it is. */
export class ConsoleDriver {
  constructor(studio, label = "CQL script") {
    this.studio = studio;
    this.page = studio.page;
    this.input = studio.field(label);
    this.result = studio.role("region", "Result");
    this.lines = this.page.locator(".editor").filter({ has: this.input }).locator(".view-lines");
    this.suggestions = this.page.getByRole("listbox", { name: "Suggest" });
  }

  async open() {
    await this.studio.button("Console").click();
    await expect(this.input).toBeFocused();
    return this;
  }

  /** Replaces the whole text, as a paste does. */
  async write(text) {
    await this.input.press("Control+a");
    await this.input.evaluate((input, text) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData("text/plain", text);
      input.dispatchEvent(
        new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }),
      );
    }, text);
  }

  /** Starts all of `text`. It does not wait for the end. */
  async start(text) {
    await this.write(text);
    await this.input.press("Control+Shift+Enter");
  }

  async run(text) {
    await this.start(text);
    await expect(this.studio.button("Run script")).toBeEnabled();
  }

  /** The rows in view, each as its cells' texts. */
  expectRows(rows) {
    const read = () =>
      this.result
        .locator("[role=rowgroup] [role=row]")
        .evaluateAll((all) =>
          all.map((row) => [...row.children].slice(1).map((cell) => cell.textContent)),
        );
    return expect.poll(read).toEqual(rows);
  }

  /** The texts that have a wavy line under them, found by where the lines are drawn. */
  expectMarked(severity, texts) {
    const read = () =>
      this.page.locator(`.squiggly-${severity}`).evaluateAll((lines) =>
        lines.map((line) => {
          const { left, right, top, height } = line.getBoundingClientRect();
          const [from, to] = [left + 1, right - 1].map((x) =>
            document.caretRangeFromPoint(x, top + height / 2),
          );
          from.setEnd(to.startContainer, to.startOffset);
          return String(from).replaceAll("\u00a0", " ");
        }),
      );
    return expect.poll(read).toEqual(texts);
  }

  async hover(text) {
    const { x, y } = await this.lines
      .getByText(text)
      .last()
      .evaluate(({ firstChild }, text) => {
        const range = new Range();
        range.setStart(firstChild, firstChild.data.indexOf(text));
        range.setEnd(firstChild, range.startOffset + text.length);
        const { left, top, width, height } = range.getBoundingClientRect();
        return { x: left + width / 2, y: top + height / 2 };
      }, text);
    await this.page.mouse.move(x, y, { steps: 2 });
    return this.page.locator(".monaco-hover:visible");
  }
}
