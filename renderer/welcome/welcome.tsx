import { ArrowRight, FolderOpen } from "lucide-react";
import { ProblemBanner } from "../parts/problem-banner";
import { chooseProject, openSample, useSession } from "../stores/session";
import "./welcome.css";

export function Welcome() {
  const { samples, problem } = useSession();
  return (
    <main className="welcome">
      <div>
        <h1>Widerow</h1>
        <p className="lead">
          Move data into Apache Cassandra. See every loss before anything is written, account for
          every row, and verify the result.
        </p>
        <button className="button primary" onClick={chooseProject}>
          <FolderOpen /> Open a project…
        </button>
        {problem && <ProblemBanner problem={problem} />}
        <h2>Or try a sample</h2>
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
