import { ArrowRight, FolderOpen, Plus } from "lucide-react";
import { perform } from "../commands";
import { ProblemBanner } from "../parts/problem-banner";
import { openPath, openSample, useSession } from "../stores/session";
import "./welcome.css";

export function Welcome() {
  const { samples, recent, problem } = useSession();
  return (
    <main className="welcome">
      <div>
        <h1>Widerow</h1>
        <p className="lead">
          Move data into Apache Cassandra. See every loss before anything is written, account for
          every row, and verify the result.
        </p>
        <div className="buttons">
          <button className="button primary" onClick={() => perform("newProject")}>
            <Plus /> New project
          </button>
          <button className="button" onClick={() => perform("openProject")}>
            <FolderOpen /> Open a project…
          </button>
        </div>
        {problem && <ProblemBanner problem={problem} />}
        {recent.length > 0 && <h2>Recent projects</h2>}
        <div className="recent">
          {recent.slice(0, 5).map(({ path, name }) => (
            <button key={path} className="item" onClick={() => openPath(path)}>
              <strong className="cut">{name}</strong> <span className="muted cut">{path}</span>
            </button>
          ))}
        </div>
        <h2>Samples, each one click from a migration</h2>
        <ul className="samples">
          {samples.map(({ id, name, story }) => (
            <li key={id}>
              <button onClick={() => openSample(id)}>
                <strong>
                  {name} <ArrowRight />
                </strong>
                <span className="muted">{story}</span>
              </button>
            </li>
          ))}
        </ul>
      </div>
    </main>
  );
}
