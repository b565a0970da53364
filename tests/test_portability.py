"""Every module, tests included, can be imported on Windows."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
POSIX_MODULES = {"fcntl", "grp", "posix", "pty", "pwd", "resource", "syslog", "termios", "tty"}
# What may be used on import. Add a name once Python's documentation shows that Windows has it.
PORTABLE = {
    "os": {"PathLike", "chmod", "cpu_count", "devnull", "environ", "getpid", "name", "path", "pathsep", "sep", "utime"}
    | {"fsync", "link", "linesep", "remove", "rename", "replace", "stat", "stat_result", "symlink", "unlink"},
    "signal": {"SIGINT", "SIGTERM", "Signals", "default_int_handler", "signal"},
}


def run_on_import(node):
    """Yields all that is outside a function's body and not under a test of the platform."""
    if isinstance(node, ast.If) and any(name in ast.unparse(node.test) for name in ("sys.platform", "os.name")):
        return
    yield node
    skipped = node.body if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef) else []
    for child in () if isinstance(node, ast.Lambda) else ast.iter_child_nodes(node):
        if child not in skipped:
            yield from run_on_import(child)


def posix_names(code):
    used = []
    for node in run_on_import(ast.parse(code)):
        match node:
            case ast.Import(names):
                used += [(alias.name, "") for alias in names]
            case ast.ImportFrom(module, names):
                used += [(module, alias.name) for alias in names]
            case ast.Attribute(ast.Name(module), name) if module in PORTABLE:
                used.append((module, name))
    return [(m, name) for m, name in used if m in POSIX_MODULES or (name and name not in PORTABLE.get(m, [name]))]


@pytest.mark.parametrize(
    "code", ["import fcntl", "from os import fork", "@mark([os.mkfifo])\ndef f(): ...", "def f(a=signal.SIGKILL): ..."]
)
def test_a_posix_name_is_found_unless_it_is_within_a_function(code):
    assert len(posix_names(code)) == 1
    assert posix_names("def outer():\n " + code.replace("\n", "\n ")) == []


def test_no_module_needs_a_posix_name_on_import():
    folders = ("assets", "checks", "pipelines", "ratebureau", "tests")
    found = {path: posix_names(path.read_bytes()) for folder in folders for path in (ROOT / folder).rglob("*.py")}
    assert len(found) > 100
    assert {path: names for path, names in found.items() if names} == {}
