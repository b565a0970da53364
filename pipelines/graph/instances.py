"""Opens a workspace's Dagster instance."""

import os

import dagster as dg

from ratebureau.findings import FilingError
from ratebureau.workspace import Workspace

HOME = "DAGSTER_HOME"


def open_instance(workspace: Workspace | None) -> dg.DagsterInstance:
    """Opens the instance that the workspace's dagster.yaml describes. With no workspace, makes one in memory."""
    if workspace is None:
        return dg.DagsterInstance.ephemeral(settings={"telemetry": {"enabled": False}})
    workspace, before = Workspace.create(workspace.folder), os.environ.get(HOME)
    os.environ[HOME] = str(workspace.dagster_home)
    try:
        return dg.DagsterInstance.get()
    except Exception as error:  # Its text may hold a database's password.
        raise FilingError(
            f"The workspace's Dagster instance can't be opened ({type(error).__name__}). "
            f"Check {workspace.dagster_home / 'dagster.yaml'} and its database, or give --out to run without it."
        ) from None
    finally:
        del os.environ[HOME]
        os.environ.update({HOME: before} if before else {})
