"""Runs seerdb's Mirror with the patches that node-oracledb 26 and these tests need.

With MIRROR_FLASHBACK set it also imitates an SCN, by PostgreSQL's transaction ids. That hides rows
inserted after the SCN, but does not bring back changed ones. A table whose name ends in NO_GRANT
stays without it, like one on which the account lacks FLASHBACK. One whose name ends in
TOO_OLD has lost the undo of its last rows.
"""

import os
import re
import sys

from seerdb.common import tns
from seerdb.server import handshake, launcher, session
from seerdb.server.backend import BackendError, Result
from seerdb.server.backends import postgres

Backend = postgres.PostgresBackend

ADDITIONS = [
    """CREATE OR REPLACE FUNCTION public.sys_extract_utc(value ora_tstz) RETURNS timestamp
       IMMUTABLE RETURN timezone('UTC', value.utc)""",
    """CREATE OR REPLACE FUNCTION public.sys_extract_utc(value timestamptz) RETURNS timestamp
       IMMUTABLE RETURN timezone('UTC', value)""",
    """CREATE OR REPLACE VIEW sys.all_tables_extended AS
       SELECT *, text 'N' AS secondary, text 'NO' AS nested, text 'NO' AS dropped
       FROM sys.all_tables""",
    """CREATE OR REPLACE VIEW sys.all_users_extended AS
       SELECT *, CASE WHEN username ~ '^(PUBLIC$|SYS|DBMS_|UTL_|PLV|PLUNIT$)' THEN 'Y' ELSE 'N' END
         AS oracle_maintained
       FROM sys.all_users""",
]


def patch(owner, name):
    """Replaces a function by the decorated one, which gets the original as its first argument."""
    original = getattr(owner, name)
    return lambda new: setattr(owner, name, lambda *args: new(original, *args))


@patch(session, "is_ano_negotiation")
def take_every_client_for_thin(_original, body):
    return body[:4] == bytes.fromhex("deadbeef")


@patch(handshake, "build_dty_type_reply")
def announce_utc_before_the_types(original, version):
    reply = original(version)
    return reply[:1] + bytes.fromhex("800000003c3c3c80000000") + reply[1:]


@patch(tns, "_long_content")
def send_an_empty_lob_with_no_chunks(original, value):
    return original(value) or None


@patch(Backend, "_install_part")
def do_without_postgres_16(original, backend, part, *statements):
    original(backend, part, *[statement.replace("$1 IS JSON", "true") for statement in statements])


@patch(Backend, "_install_dictionary")
def extend_the_dictionary(original, backend):
    original(backend)
    backend._install_part("additions", ";\n".join(ADDITIONS))


@patch(Backend, "_execute_transaction_control")
def keep_a_transaction_read_only(original, backend, sql):
    """Every other statement runs in a savepoint, with whose end the setting would end."""
    if sql != "SET TRANSACTION READ ONLY":
        return original(backend, sql)
    backend._conn.execute(sql)
    return Result()


@patch(Backend, "execute")
def imitate_oracle(original, backend, sql, *binds):
    if re.search(r'AS c0 FROM \S+_TOO_OLD" AS OF SCN \d+( WHERE \S+ >= \d+)?$', sql):
        raise BackendError("snapshot too old", ora_code=1555)
    sql = re.sub(r'XMLSERIALIZE\(CONTENT ("\w+") AS CLOB\)', r"concat(\1)", sql)
    oracles_names = "DECODE(data_type, 'JSONB', 'JSON', 'XML', 'XMLTYPE', data_type)"
    return original(backend, sql.replace("name, data_type,", f"name, {oracles_names},"), *binds)


def postgres_spelling(token):
    """Oracle folds unquoted names to upper case, and PostgreSQL to lower."""
    text = token[0]
    if re.fullmatch(r'"[A-Z][A-Z0-9_]*"', text):
        return text.lower()
    return f"{text.lower()}_extended" if text.lower() in ("all_tables", "all_users") else text


def as_of_inside(subquery):
    owner, table, as_of = subquery.groups()
    return f'FROM "{owner.lower()}"."{table.lower()}" {as_of})'


@patch(postgres, "_plain_quoting")
def translate(original, sql):
    sql = re.sub(r"""'[^']*'|"[^"]*"|\w+""", postgres_spelling, original(sql))
    if os.environ.get("MIRROR_FLASHBACK"):
        sql = sql.replace("current_scn FROM v$database", "txid_current() FROM dual")
        sql = re.sub(r"FROM (\w+)\.(\w+)\) (AS OF SCN \d+)", as_of_inside, sql)
        sql = re.sub(
            r'("\w+"\."\w+(?<!no_grant)") AS OF SCN (\d+)',
            r"(SELECT * FROM \1 WHERE CAST(CAST(xmin AS text) AS bigint) < \2) earlier",
            sql,
        )
    return sql


sys.exit(launcher.main())
