"""A private part of Dagster can break in any release."""

import ast
import inspect
import re

import dagster as dg

from tests.support.filings import ROOT

SOURCES = {path: path.read_text(encoding="utf-8") for path in (ROOT / "pipelines").rglob("*.py")}


def test_only_dagsters_front_door_is_imported():
    imports = {found for text in SOURCES.values() for found in re.findall(r"(?:import|from) (dagster\S*)", text)}
    assert imports == {"dagster"}


def test_only_the_instances_public_methods_are_used():
    nodes = (node for text in SOURCES.values() for node in ast.walk(ast.parse(text)))
    attributes = (node for node in nodes if isinstance(node, ast.Attribute))
    used = {node.attr for node in attributes if ast.unparse(node.value).lower().endswith("instance")}
    public = set(re.findall(r"@public\n(?: +@.*\n)* +def (\w+)", inspect.getsource(dg.DagsterInstance)))
    assert "get_run_records" in used
    assert used <= public
