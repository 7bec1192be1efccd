"""Where an installation keeps its data."""

import os
import secrets
import tempfile
from pathlib import Path

from platformdirs import user_data_path

from labcal.errors import Refusal

PACKAGE_DIR = Path(__file__).resolve().parents[1]
# A wheel carries templates/ and static/ inside the package; a checkout has them beside it.
ASSET_DIR = PACKAGE_DIR if (PACKAGE_DIR / "templates").is_dir() else PACKAGE_DIR.parent
SECRET_KEY_FILE = "keys/secret_key"


def data_dir() -> Path:
    """The folder of the database, files and keys. Created on first use, for its owner alone."""
    folder = Path(os.environ.get("LABCAL_DATA_DIR") or user_data_path("labcal"))
    folder = folder.expanduser().resolve()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise Refusal(
            f"Cannot use {folder} as the data folder: {error.strerror}. "
            "Set LABCAL_DATA_DIR to a folder that you can write to."
        ) from error
    return folder


def write_once(path: Path, content: bytes) -> None:
    """Create a private file, whole and durably. If it exists already, that one stands."""
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    with tempfile.NamedTemporaryFile(dir=path.parent, prefix=".partial-") as partial:
        partial.write(content)
        partial.flush()
        os.fsync(partial.fileno())
        try:
            os.link(partial.name, path)
        except FileExistsError:
            return
    sync_folder(path.parent)


def ensure_content(path: Path, content: bytes) -> None:
    """Like `write_once`, but a file that is there with other content gives way."""
    if path.exists() and path.read_bytes() != content:
        path.unlink()
    write_once(path, content)


def sync_folder(path: Path) -> None:
    """Make a folder's new entries survive a power cut."""
    folder = os.open(path, os.O_RDONLY)
    try:
        os.fsync(folder)
    finally:
        os.close(folder)


def kept_secret_key(folder: Path) -> str:
    path = folder / SECRET_KEY_FILE
    if not path.exists():
        try:
            write_once(path, secrets.token_urlsafe(50).encode())
        except OSError as error:
            raise Refusal(f"Cannot write {path}: {error.strerror}.") from error
    return path.read_text(encoding="ascii").strip()
