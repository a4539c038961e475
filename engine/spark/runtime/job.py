"""Runs the plan: read, shape, check, load, verify."""

from __future__ import annotations

import argparse
import json
import os
import re
import signal
import tempfile
import time
import traceback
from contextlib import contextmanager
from typing import Iterable, Iterator

from py4j.protocol import Py4JJavaError
from pyspark.errors import PySparkException
from pyspark.sql import SparkSession

from .check import check
from .cluster import root_cause
from .digits import wr_float_shown, wr_float_text, wr_quotient
from .extract import extract
from .json_values import wr_json
from .load import load
from .plan import Plan
from .readings import wr_whole
from .records import reject_lines
from .run import Run, millis_of
from .shape import shape
from .sql import STOP_MARK
from .target import Target
from .text_functions import wr_cased
from .verify import verify
from .words import Failure, at

_REPORT_FORMAT = 1
_INPUT_CODES = ("usage", "project", "expression", "not-found", "input", "schema")
#: The job's SQL means what it must only under these, so no `--conf` changes them.
_SETTINGS = {
    "session.timeZone": "UTC",
    "timestampType": "TIMESTAMP_LTZ",
    "ansi.enabled": "false",
    "caseSensitive": "true",
    "variable.substitute": "false",
    "parser.escapedStringLiterals": "false",
    "parser.quotedRegexColumnNames": "false",
    "decimalOperations.allowPrecisionLoss": "false",
    "legacy.timeParserPolicy": "CORRECTED",
    "files.ignoreCorruptFiles": "false",
    "files.ignoreMissingFiles": "false",
    # Both rewrite a condition in terms of all that it was computed from, which grows without bound.
    "constraintPropagation.enabled": "false",
    "optimizer.excludedRules": "org.apache.spark.sql.catalyst.optimizer.PushDownPredicates",
}
#: For what Spark's own functions would do otherwise than the local engine.
_FUNCTIONS = (wr_quotient, wr_float_text, wr_float_shown, wr_whole, wr_cased, wr_json)


def _arguments(plan: Plan) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=f"Moves {plan.name!r} into Cassandra.".replace("%", "%%")
    )
    add = parser.add_argument
    add("command", nargs="?", choices=["check", "migrate", "verify"], default="migrate")
    add(
        "--results",
        metavar="FOLDER",
        help="for report.json and rejects.jsonl: a path, or a URL that Hadoop reads",
    )
    add(
        "--address",
        metavar="CONNECTION=ADDRESS",
        action="append",
        default=[],
        help="where the cluster finds it",
    )
    add(
        "--staging",
        metavar="FOLDER",
        help="a shared folder for staged rows, which then outlive an executor",
    )
    add(
        "--now",
        metavar="TIME",
        type=millis_of,
        help="what now() means, in ISO 8601 (default: the start)",
    )
    add(
        "--write-time",
        metavar="MICROS",
        type=int,
        help="the timestamp of every write (default: the start)",
    )
    arguments = parser.parse_args()
    for name, _, address in (given.partition("=") for given in arguments.address):
        if name not in plan.connections or not address:
            parser.error(
                f"--address takes CONNECTION=ADDRESS, for one of: {', '.join(plan.connections)}"
            )
        plan.connections[name].address = address
    return arguments


def _session(plan: Plan, staging: str | None) -> SparkSession:
    hidden = r"(?i)secret|password|token|access[.]?key|account[.]key|azure[.]sas"
    builder = SparkSession.builder.appName(f"Widerow: {plan.name}").config(
        "spark.redaction.regex", hidden
    )
    spark = builder.getOrCreate()
    spark.sparkContext.setLogLevel("WARN")
    for key, value in _SETTINGS.items():
        spark.conf.set(f"spark.sql.{key}", value)
    for function in _FUNCTIONS:
        spark.udf.register(function.__name__, function)
    if staging:
        spark.sparkContext.setCheckpointDir(staging)
    return spark


@contextmanager
def _doing(code: str, what: str) -> Iterator[None]:
    """Names what was being done when Spark or a server failed."""
    try:
        yield
    except (Py4JJavaError, PySparkException) as error:
        stopped = re.search(f"{STOP_MARK}(.*?){STOP_MARK}", str(error), re.DOTALL)
        if stopped:
            raise Failure("input", stopped[1]) from None
        traceback.print_exc()
        cause = (
            root_cause(error)
            if isinstance(error, Py4JJavaError)
            else str(error).strip().split("\n")[0]
        )
        raise Failure(code, f"{what} failed: {cause}") from None


def _reach_target(run: Run) -> Target | None:
    """A check can do without it."""
    try:
        with _doing("target", "Reading the target's schema"):
            return Target(run)
    except Failure as failure:
        if run.command != "check" or failure.problem["code"] != "unreachable":
            raise
        run.notice(
            f"Checked without the target, so its existing tables and rows are unknown. {failure}"
        )
        return None


def _stages(run: Run, report: dict, results: str) -> str:
    plan, reports = run.plan, report["tables"]
    target = _reach_target(run)
    if target:
        report["target"] = target.summary

    sources = {}
    for name, source in plan.sources.items():
        run.progress("extract", name)
        with at(f"sources.{name}"), _doing("source", f"Reading {name}"):
            sources[name], report["sources"][name] = extract(name, source, run)
        run.progress("extract", name, sources[name].read)

    tables = {}
    for table in plan.tables:
        with at(f"tables.{table.name}"), _doing("workspace", f"Checking {table.name}"):
            run.progress("shape", table.name)
            tables[table.name] = shape(table, sources, run)
            run.progress("check", table.name)
            # To verify, rows in the target are the whole point.
            reports[table.name] = check(
                tables[table.name], None if run.command == "verify" else target
            )
        run.progress("check", table.name, reports[table.name]["ledger"]["stored"])

    losing = [
        name
        for name in tables
        if any(one["severity"] == "loss" for one in reports[name]["findings"])
    ]
    with _doing("workspace", "Writing the rejects"):
        rejects = _keep(
            run.spark,
            results,
            "rejects.jsonl",
            (line for name in losing for line in reject_lines(tables[name])),
        )
    if rejects:
        report["rejects"] = rejects

    if not all(one["accepted"] for table in reports.values() for one in table["findings"]):
        return "blocked"
    if run.command == "check" or not target:
        return "checked"
    if run.command == "migrate":
        for table in reports.values():
            table["written"] = 0
        with _doing("target", "Creating the schema"):
            target.prepare()
    for stage, work in [("load", load), ("verify", verify)][run.command == "verify" :]:
        for name, shaped in tables.items():
            run.progress(stage, name)
            if stage == "load":
                # The connector does not tell how far it came with a table at which it failed.
                report["uncountedWrites"] = True
            with _doing(
                "target",
                f"{'Writing to' if stage == 'load' else 'Reading back'} {plan.keyspace}.{name}",
            ):
                work(shaped, reports[name], target, run)
            report.pop("uncountedWrites", None)
            run.progress(stage, name, reports[name]["ledger"]["stored"])
    return "verified" if all(table["verified"] for table in reports.values()) else "different"


def _keep(spark: SparkSession, folder: str, name: str, lines: Iterable[str]) -> str | None:
    """Writes a file that only its owner can read, unless it has no line. Gives its place."""
    remote = "://" in folder
    if not remote:
        os.makedirs(folder, mode=0o700, exist_ok=True)
    descriptor, draft = tempfile.mkstemp(dir=None if remote else folder)
    try:
        with open(descriptor, "w", encoding="utf-8", errors="replace") as file:
            file.writelines(f"{line}\n" for line in lines)
        if os.path.getsize(draft) == 0:
            return None
        if remote:
            hadoop = spark._jvm.org.apache.hadoop.fs
            place = hadoop.Path(f"{folder}/{name}")
            files = place.getFileSystem(spark._jsc.hadoopConfiguration())
            files.mkdirs(place.getParent(), hadoop.permission.FsPermission("700"))
            files.copyFromLocalFile(False, True, hadoop.Path(f"file://{draft}"), place)
            return place.toString()
        os.replace(draft, os.path.join(folder, name))
        return os.path.abspath(os.path.join(folder, name))
    finally:
        if os.path.exists(draft):
            os.remove(draft)


def _interrupt(_signal: int, _frame: object) -> None:
    raise KeyboardInterrupt


def main(plan: Plan) -> int:
    """Whatever happens, the answer is a report of how far the job came."""
    arguments = _arguments(plan)
    # Taken before anything is read, so that no write of ours beats a later one by the application.
    started = time.time_ns() // 1000
    results = arguments.results or time.strftime("widerow-%Y%m%dT%H%M%SZ", time.gmtime())
    notices = list(plan.notices)
    report = {
        "format": _REPORT_FORMAT,
        "status": "failed",
        "tables": {},
        "sources": {},
        "notices": notices,
    }
    spark = _session(plan, arguments.staging)
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, _interrupt)
    try:
        now = started // 1000 if arguments.now is None else arguments.now
        run = Run(
            spark,
            plan,
            arguments.command,
            now,
            started if arguments.write_time is None else arguments.write_time,
            bool(arguments.staging),
            notices,
        )
        report["status"] = _stages(run, report, results)
    except Failure as failure:
        report["error"] = failure.problem
    except KeyboardInterrupt:
        report.update(
            status="interrupted", error={"code": "interrupted", "message": "The run was stopped."}
        )
    except Exception as error:
        traceback.print_exc()
        report["error"] = {
            "code": "internal",
            "message": f"The job met an unexpected error: {error!r}",
        }

    text = json.dumps(report, indent=2)
    print(text, flush=True)
    _keep(spark, results, "report.json", [text])
    if arguments.staging:
        staged = spark._jvm.org.apache.hadoop.fs.Path(spark.sparkContext.getCheckpointDir())
        staged.getFileSystem(spark._jsc.hadoopConfiguration()).delete(staged, True)
    if "error" in report:
        return 2 if report["error"]["code"] in _INPUT_CODES else 1
    return 0 if report["status"] in ("checked", "verified") else 3
