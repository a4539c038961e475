import { Ellipsis, LoaderCircle, Plus, X } from "lucide-react";
import type { Tab } from "../../app/console/kept";
import { perform } from "../commands";
import { IconButton } from "../parts/fields";
import { Menu } from "../parts/menu";
import { openDialog } from "../stores/view";
import { CloseDialog, RenameDialog } from "./dialogs";
import { RUNNERS } from "./runners";
import { addTab, closeTab, sessionOf, useConsole, useTabSession } from "./tabs";

function askToClose(tab: Tab): void {
  const text = tab.text.trim();
  const isElsewhere =
    sessionOf(tab.id).filed === tab.text ||
    useConsole.getState().history.some((past) => past.text === text);
  if (text === "" || isElsewhere) closeTab(tab.id);
  else openDialog(<CloseDialog tab={tab} />);
}

const rename = (tab: Tab) => openDialog(<RenameDialog tab={tab} />);

export function TabStrip({ active }: { active: Tab }) {
  const tabs = useConsole((state) => state.tabs);
  const kinds = () =>
    Object.entries(RUNNERS).map(([kind, { label }]) => ({
      label,
      act: () => addTab(kind as Tab["kind"]),
    }));
  const more = () => [
    { label: "Open a script…", act: () => perform("openScript") },
    { label: "Save the script…", act: () => perform("saveScript") },
    { label: "Rename the tab…", act: () => rename(active) },
  ];
  return (
    <nav className="tab-strip" aria-label="Tabs">
      <ul>
        {tabs.map((tab) => (
          <TabHead key={tab.id} tab={tab} isActive={tab === active} />
        ))}
      </ul>
      <Menu items={kinds}>
        <IconButton label="New tab" Icon={Plus} />
      </Menu>
      <Menu items={more}>
        <IconButton label="Open, save or rename" Icon={Ellipsis} />
      </Menu>
    </nav>
  );
}

const intoView = (element: HTMLElement | null) => element?.scrollIntoView({ block: "nearest" });

function TabHead({ tab, isActive }: { tab: Tab; isActive: boolean }) {
  const { busy } = useTabSession(tab.id);
  return (
    <li ref={isActive ? intoView : undefined}>
      <button
        title={tab.title}
        aria-current={isActive}
        onClick={() => useConsole.setState({ active: tab.id })}
        onDoubleClick={() => rename(tab)}
      >
        {busy && <LoaderCircle className="spinning" />} <span className="cut">{tab.title}</span>
      </button>
      <IconButton label={`Close ${tab.title}`} Icon={X} onClick={() => askToClose(tab)} />
    </li>
  );
}
