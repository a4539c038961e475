const words = (text: string): readonly string[] => text.trim().split(/\s+/);

/** The words that no version of Cassandra from 4.0 on takes as a name without quotes. */
export const RESERVED = new Set(
  words(`
    add allow alter and apply asc authorize batch begin by columnfamily create delete desc describe
    drop entries execute from full grant if in index infinity insert into is keyspace limit
    materialized modify nan norecursive not null of on or order primary rename revoke schema select
    set table to token truncate unlogged update use using view where with`),
);

export const CQL_KEYWORDS = [
  ...RESERVED,
  ...words(`
    aggregate all ann as between called cast clustering compact consistency contains custom default
    distinct exists false filtering finalfunc function functions group initcond input json key keys
    keyspaces language like list login masked nosuperuser partition password per permission
    permissions replace returns role roles serial sfunc static storage stype superuser tables
    tracing trigger true ttl type types unset user users values writetime`),
];

export const TYPE_MAKERS = words("counter frozen list map set tuple vector");

export const SQL_KEYWORDS = words(`
  all and anti as asc asof between by case cast cross cube desc distinct else end escape except
  exists false fetch filter first from full group having ilike in inner intersect interval is join
  last lateral left like limit natural next not null nulls offset on only or order outer over
  partition qualify range recursive right rollup row rows select semi then true union using values
  when where window with`);

/** The commands of cqlsh that set something for the statements after them. */
export const SETTING_COMMANDS = words("consistency serial tracing");
/** The commands of cqlsh that the console does not have. */
export const CQLSH_COMMANDS = words(
  "capture clear cls copy exit expand help login paging quit show source",
);

export const CONSISTENCIES = [
  "ANY",
  "ONE",
  "TWO",
  "THREE",
  "QUORUM",
  "ALL",
  "LOCAL_ONE",
  "LOCAL_QUORUM",
  "EACH_QUORUM",
  "SERIAL",
  "LOCAL_SERIAL",
] as const;
export const SERIAL_CONSISTENCIES = ["SERIAL", "LOCAL_SERIAL"] as const;
