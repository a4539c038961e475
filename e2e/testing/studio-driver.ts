import { expect } from "@playwright/test";
import axe from "axe-core";
import { PASSWORD, TEST_CASSANDRA, TEST_ORACLE } from "./scratch";

/** Works the studio as a user does: by mouse and keyboard, finding things by what they say. */
export class StudioDriver {
  constructor(page) {
    this.page = page;
  }

  role = (role, name, within = this.page) =>
    within.getByRole(role, { name, exact: typeof name === "string" });
  button = (name, within) => this.role("button", name, within);
  field = (name) => this.page.getByLabel(name, { exact: true });
  entry = (name) => this.role("treeitem", name);
  source = (name) => this.role("region", `Source ${name}`);
  table = (name) => this.role("region", `Table ${name}`);
  column = (box, name) => box.getByText(name, { exact: true });
  zone = (name) => this.role("group", name);
  finding = (code) => this.role("article", code);

  async type(label, text) {
    await this.field(label).fill(text);
    await this.field(label).press("Enter");
  }

  async pick(menu, item) {
    await this.button(menu).click();
    await this.role("menuitem", item).last().click();
  }

  async newProject(name) {
    await this.button("New project").click();
    await this.type("Name", name);
    await expect(this.page.getByText("Start with your data")).toBeVisible();
  }

  async fillConnection(kind, fields) {
    await this.button("Add a connection").click();
    await this.field("Kind").selectOption({ label: kind });
    for (const [label, text] of Object.entries(fields)) await this.field(label).fill(text);
  }

  async connect(kind, fields) {
    await this.fillConnection(kind, fields);
    await this.button("Save").click();
    await expect(this.page.getByRole("dialog")).toBeHidden();
  }

  connectOracle() {
    return this.connect("Oracle", {
      Address: `jdbc:oracle:thin:@//${TEST_ORACLE}`,
      User: "hr",
      Password: PASSWORD,
    });
  }

  /** Makes the tests' Cassandra the target, as the connection `ring`. */
  async aimAt(keyspace) {
    await this.connect("Cassandra", { Name: "ring", Hosts: TEST_CASSANDRA });
    await this.button(/^Target:/).click();
    await this.field("Target connection").selectOption("ring");
    await this.type("Keyspace", keyspace);
  }

  async search(text) {
    await this.page.getByRole("searchbox").fill(text);
  }

  /** Drags an entry of the tree to an empty spot of the canvas. */
  async dragIn(name) {
    await this.entry(name).dragTo(this.role("region", "Canvas"), {
      targetPosition: { x: 6, y: 6 },
    });
    await expect(this.field("Table name")).toBeVisible();
  }

  async dragInAsSource(name) {
    await this.entry(name).hover();
    await this.page.mouse.down();
    const corner = this.page.getByText("Only add as a source");
    await this.role("region", "Canvas").hover({ position: { x: 6, y: 6 } });
    await corner.hover();
    await corner.hover({ position: { x: 5, y: 5 } });
    await this.page.mouse.up();
    await expect(this.button(/^Remove the source/)).toBeVisible();
  }

  async openColumn(name) {
    const row = this.button(new RegExp(`^${name} \\w+$`), this.role("complementary", "Inspector"));
    if ((await row.getAttribute("aria-expanded")) === "false") await row.click();
  }

  /** Waits until the preview has followed the last edit, and its ledger reads as given. */
  expectLedger(text) {
    return expect(this.page.locator("[role=status][aria-busy=false]")).toHaveText(text);
  }

  expectVerdict(text) {
    return expect(this.role("region", "Run").getByRole("status")).toContainText(text);
  }

  async migrate(verdict = "Verified") {
    await this.button("Migrate").click();
    await this.expectVerdict(verdict);
  }

  /** Presses Tab until the element has the focus. */
  async tabTo(locator, key = "Tab") {
    await expect(locator).toBeVisible();
    for (let presses = 0; presses < 120; presses++) {
      if (await locator.evaluate((element) => element === element.ownerDocument.activeElement))
        return;
      await this.page.keyboard.press(key);
    }
    throw new Error(`${locator} cannot be reached with ${key}`);
  }

  async pressOn(locator, key) {
    await this.tabTo(locator, key);
    await this.page.keyboard.press("Enter");
  }

  /**
   * Has axe look at the screen, in light and dark. With TEST_SHOTS set to a folder, it also saves
   * pictures there, at two sizes.
   */
  async inspect(name) {
    const { page } = this;
    const shots = process.env.TEST_SHOTS;
    if (await page.evaluate(() => !("axe" in window))) await page.evaluate(axe.source);
    for (const colorScheme of ["dark", "light"]) {
      await page.emulateMedia({ colorScheme });
      // The editor hears of a change of theme only with the next frame.
      await page.evaluate(
        () => new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn))),
      );
      for (const [width, height] of shots
        ? [
            [1920, 1080],
            [1280, 720],
          ]
        : []) {
        await page.setViewportSize({ width, height });
        await page.waitForTimeout(300);
        await page.screenshot({ path: `${shots}/${name}-${colorScheme}-${width}.png` });
      }
      expect.soft(await this.seriousViolations(), `${name}, ${colorScheme}`).toEqual([]);
    }
  }

  async seriousViolations() {
    const { violations } = await this.page.evaluate(() =>
      window.axe.run({ resultTypes: ["violations"], preload: false }),
    );
    return violations
      .filter(({ impact }) => impact === "serious" || impact === "critical")
      .flatMap(({ id, nodes }) =>
        nodes.map(({ html, failureSummary }) => `${id}: ${html.slice(0, 150)} ${failureSummary}`),
      );
  }
}
