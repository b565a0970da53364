"""Says which files may be published, and keeps all others private to their owner and group.

Windows has no modes. There a file takes its permissions from its folder.
"""

import os
import shutil
import stat
from pathlib import Path

# Every other file of an output is confidential, so a new kind of file is private until it is listed here.
PUBLIC = ("exhibits.pdf", "class_book.pdf", "class_rates.csv", "rate_pages.pdf", "index.html")
PRIVATE_FILE, PRIVATE_FOLDER = 0o660, 0o770  # The umask may take more away.


def open_private(path: str, flags: int) -> int:
    """Serves as the `opener` of `open`, so that a new file is private from the moment it exists."""
    return os.open(path, flags, PRIVATE_FILE)


def close_to_others(path: Path) -> None:
    """Takes all access away from those who are neither the owner nor in the group."""
    path.chmod(stat.S_IMODE(path.stat().st_mode) & ~stat.S_IRWXO)


def copy_access(old: Path, new: Path) -> None:
    """Gives a file the group, the mode and the access list of the file that it will replace."""
    if os.name == "posix":
        written = new.stat()
        shutil.copystat(old, new)
        os.utime(new, ns=(written.st_atime_ns, written.st_mtime_ns))
        if not take_group(old, new):  # What was granted to one group must not pass to another.
            mode = stat.S_IMODE(new.stat().st_mode)
            new.chmod(mode & ~stat.S_IRWXG | (mode & stat.S_IRWXO) << 3)


def make_as_private_as(model: Path, new: Path) -> None:
    """Gives a new file or folder the group of the file `model`, and that group the same access. Others get none."""
    if os.name == "posix":
        group = model.stat().st_mode & (stat.S_IRGRP | stat.S_IWGRP) if take_group(model, new) else 0
        if new.is_dir() and group & stat.S_IRGRP:
            group |= stat.S_IXGRP
        new.chmod(stat.S_IMODE(new.stat().st_mode) & ~(stat.S_IRWXG | stat.S_IRWXO) | group)


def take_group(model: Path, path: Path) -> bool:
    """Puts a file in the group of `model`. Returns False if the user is not a member of that group."""
    if (group := model.stat().st_gid) != path.stat().st_gid:
        try:
            shutil.chown(path, group=group)
        except OSError:
            return False
    return True
