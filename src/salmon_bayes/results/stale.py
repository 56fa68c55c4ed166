"""The files of a folder's earlier result, which go when a new one comes."""

import json
import re
from pathlib import Path

from salmon_bayes.results.file_format import FILE_NAME
from salmon_bayes.results.folder import FILES, TABLE_FILES, is_ours

FIGURE = re.compile(r"\d\d+-[a-z0-9-]+\.png")


def earlier_files(folder: Path) -> list[str]:
    """Only names that a result is saved under: a result that the user put in a subfolder is not among them."""
    paths = [folder / name for name in (*FILES, "report.md")]
    paths += [folder / name for names in TABLE_FILES.values() for name in names]
    paths += [path for path in folder.glob("figures/*.png") if FIGURE.fullmatch(path.name)]
    paths += [study / name for study in study_folders(folder) for name in FILES]
    inside = [path for path in paths if path.parent == folder or not path.parent.is_symlink()]
    return [path.relative_to(folder).as_posix() for path in inside if is_ours(path)]


def study_folders(folder: Path) -> list[Path]:
    """Those that `reanalyse` wrote: each is named for its study, and holds that study's claims."""
    return [path.parent for path in folder.glob(f"*/{FILE_NAME}") if _is_study(path)]


def _is_study(path: Path) -> bool:
    import h5py

    try:
        with h5py.File(path) as file:
            if file.attrs["topic"] != path.parent.name:
                return False
            return "claims" in json.loads(file["record/json"][:].tobytes())["tables"]
    except (OSError, ValueError, KeyError):
        return False
