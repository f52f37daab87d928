"""A file that gets its name only once it is complete."""

import errno
import os
import stat
from contextlib import suppress
from pathlib import Path

_DESCRIPTORS = Path("/proc/self/fd")
_NORMAL_MODE = 0o666  # less the user's umask


class StagedFile:
    """Write, `publish`, and in any case `close`.

    On Linux the file has no name meanwhile, so a kill leaves nothing behind. Elsewhere, and on
    file systems that can't do that, it has a hidden one.
    """

    def __init__(self, folder: Path) -> None:
        self._hidden = folder / f".rodview-{os.urandom(8).hex()}.tmp"
        descriptor = _open_nameless(folder)
        self._nameless = descriptor is not None
        if descriptor is None:
            flags = os.O_WRONLY | os.O_CREAT | os.O_EXCL | getattr(os, "O_BINARY", 0)
            descriptor = os.open(self._hidden, flags, _NORMAL_MODE)
        self._file = os.fdopen(descriptor, "wb")

    def write(self, data: bytes | bytearray | memoryview) -> None:
        self._file.write(data)

    def sync(self) -> None:
        """Put all of it on the disk. A full disk shows here at the latest."""
        self._file.flush()
        os.fsync(self._file.fileno())

    def publish(self, path: Path, overwrite: bool) -> None:
        """Give it its name. Raises `FileExistsError` if that is taken and not to be replaced."""
        self.sync()
        if self._nameless and not (overwrite and path.exists()):
            self._link(path)
            return
        if self._nameless:
            self._link(self._hidden)  # only a rename can replace a file in one step
        self._file.close()  # Windows can't rename an open file
        if overwrite:
            with suppress(OSError):
                self._hidden.chmod(stat.S_IMODE(path.stat().st_mode))
            try:
                self._hidden.replace(path)
            except PermissionError as error:  # on Windows, it is read-only or open elsewhere
                raise PermissionError(error.errno, error.strerror, str(path)) from None
        else:
            _rename_if_free(self._hidden, path)

    def close(self) -> None:
        with suppress(OSError):  # what can't be flushed now is being thrown away
            self._file.close()
        try:
            self._hidden.unlink(missing_ok=True)
        except PermissionError:  # Windows won't remove it once it has taken a read-only mode
            self._hidden.chmod(stat.S_IWRITE)
            self._hidden.unlink()

    def _link(self, path: Path) -> None:
        # Python follows the descriptor's link only when it is given a folder to start from.
        folder = os.open(_DESCRIPTORS, os.O_RDONLY)
        try:
            os.link(str(self._file.fileno()), path, src_dir_fd=folder, follow_symlinks=True)
        finally:
            os.close(folder)


def _open_nameless(folder: Path) -> int | None:
    flag = getattr(os, "O_TMPFILE", None)
    if flag is None or not _DESCRIPTORS.is_dir():
        return None
    try:
        return os.open(folder, flag | os.O_WRONLY, _NORMAL_MODE)
    except OSError:
        return None


def _rename_if_free(old: Path, new: Path) -> None:
    if os.name == "nt":  # where a rename never replaces
        old.rename(new)
        return
    try:
        new.hardlink_to(old)
    except OSError as error:
        if error.errno not in (errno.EPERM, errno.ENOTSUP, errno.EOPNOTSUPP, errno.ENOSYS):
            raise
        # FAT has no hard links: claim the name, then fill it.
        new.touch(exist_ok=False)
        old.replace(new)
