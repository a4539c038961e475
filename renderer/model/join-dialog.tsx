import { Plus, X } from "lucide-react";
import { useId, useState } from "react";
import { certain } from "../../app/failure";
import { columnNames } from "../../app/model/mapping";
import { type Place, aliasOf, holderAt, inputsOf } from "../../app/model/place";
import { referenceText, rewritten } from "../../app/model/references";
import type { Join, Source } from "../../app/project/schema";
import { Dialog } from "../parts/dialog";
import { IconButton, Input, Select } from "../parts/fields";
import { useAnswer } from "../parts/use-answer";
import { useDescription, useSources } from "../stores/catalog";
import { useProject } from "../stores/project";

interface Props {
  /** Where the source is joined or nested. */
  readonly place: Place;
  readonly source: Source;
  /** One without pairs gets the best proposal. */
  readonly join: Join;
  readonly nesting?: boolean;
  onSave(join: Join): void;
}

const KINDS = [
  ["left", "Left: keep rows without a match"],
  ["inner", "Inner: drop rows without a match"],
] as const;

export function JoinDialog({ place, source, join, nesting, onSave }: Props) {
  const project = useProject();
  const { descriptions } = useSources();
  const far = useDescription(source).value;
  const [kind, setKind] = useState(join.kind);
  const [typed, setPairs] = useState(join.on.length > 0 ? join.on : undefined);
  const [name, setName] = useState(aliasOf(join));
  const lists = useId();

  const alias = aliasOf(join);
  const inputs = inputsOf(holderAt(project, place)).filter((input) => input.alias !== alias);
  const own = certain(inputs[0], "the table's source");
  const isNew = join.on.length === 0;
  const answer = useAnswer(
    "proposeJoins",
    isNew ? { from: certain(project.sources[own.source], own.source), to: source } : undefined,
  );
  const proposals = (answer.value ?? []).slice(0, 4).map((proposal) => ({
    ...proposal,
    pair: [referenceText(own.alias, proposal.from), referenceText(alias, proposal.to)] as [
      string,
      string,
    ],
  }));
  const pairs = typed ?? [proposals[0]?.pair ?? (["", ""] as [string, string])];
  const choices = [
    inputs.flatMap(
      (input) =>
        descriptions
          .get(input.source)
          ?.columns.map((column) => referenceText(input.alias, column.name)) ?? [],
    ),
    far ? columnNames(far).map((column) => referenceText(alias, column)) : [],
  ];

  function save() {
    const as = name.trim() || alias;
    const renamed = (side: string) =>
      rewritten(side, (it) => (it.alias === alias ? { ...it, alias: as } : undefined));
    onSave({
      source: join.source,
      as: as === join.source ? undefined : as,
      kind,
      on: pairs.map(([near, other]) => [near, renamed(other)]),
    });
  }

  return (
    <Dialog
      wide
      title={`${nesting ? "Nest" : "Join"} ${join.source} in ${place.nest.at(-1) ?? place.table}`}
      about="Rows belong together when every pair is equal. A side can be a column or an expression."
      action={{ label: nesting ? "Nest" : "Join", act: save }}
    >
      {isNew && (
        <div className="proposals">
          <p className="caption">
            {answer.problem?.message ??
              (!answer.value
                ? "Comparing names and values…"
                : proposals.length > 0
                  ? "Proposed from names and values"
                  : "No two columns share their values.")}
          </p>
          {proposals.map(({ pair, overlap, unique }) => (
            <button
              type="button"
              key={pair.join()}
              className="item"
              aria-current={pairs.join() === pair.join()}
              onClick={() => setPairs([pair])}
            >
              <code className="cut">{pair.join(" = ")}</code>
              <span className="muted">
                {Math.floor(overlap * 100)}% of values found,{" "}
                {unique ? "once each" : "some several times"}
              </span>
            </button>
          ))}
        </div>
      )}
      {pairs.map((pair, index) => (
        <div className="fields" key={index}>
          {[own.alias, alias].map((side, at) => (
            <Input
              key={at}
              required
              list={lists + at}
              label={`${at === 0 ? "From" : "Equal to, from"} ${side}`}
              value={pair[at]}
              onChange={(text) =>
                setPairs(pairs.with(index, pair.with(at, text) as [string, string]))
              }
            />
          ))}
          <IconButton
            label="Remove this pair"
            Icon={X}
            disabled={pairs.length === 1}
            onClick={() => setPairs(pairs.toSpliced(index, 1))}
          />
        </div>
      ))}
      {choices.map((options, at) => (
        <datalist key={at} id={lists + at}>
          {options.map((option) => (
            <option key={option}>{option}</option>
          ))}
        </datalist>
      ))}
      <div className="buttons">
        <button
          type="button"
          className="button small"
          onClick={() => setPairs([...pairs, ["", ""]])}
        >
          <Plus /> Another pair
        </button>
      </div>
      <div className="fields">
        {!nesting && (
          <Select
            label="Kind"
            value={kind}
            options={KINDS}
            onChange={(chosen) => setKind(chosen)}
          />
        )}
        {isNew && <Input label="Known in expressions as" value={name} onChange={setName} />}
      </div>
    </Dialog>
  );
}
