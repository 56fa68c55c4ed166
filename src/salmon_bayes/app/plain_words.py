"""The library's messages, without the flags and TOML keys that a user of the page has never seen."""

import re

from salmon_bayes.reading.description import HOLDS

GRID = "the menus of the table"
READ_IT = "“Read the table another way”"
FURTHER = "“Further settings” in the Advice step"
VARIATION = "“How the fish vary between years” in the Advice step"
MODEL = "“Change the model” in the Limit step"
# The control that does the work of each flag or key.
CONTROLS = {
    **dict.fromkeys(("column", "columns", "layout", "sheet", "missing", "add", "where", "rows", "skip"), GRID),
    **dict.fromkeys(("age_notation", "decimal"), READ_IT),
    **dict.fromkeys(
        ("per_recruit", "smolt_age", "return_age", "curve", "productivity", "mean_correction", "capacity"), MODEL
    ),
    **dict.fromkeys(("samples", "female_share_year_sd", "fecundity_year_cv"), VARIATION),
    "fish_per_count": "“The counts are in” in the Data step",
    "multiplier": "“Fish or eggs for each 1 in the fit” in the Limit step",
    "efficiency": "“Share of the run that is counted” in the Data step",
    "upper_target": "“Upper target” in the Limit step",
    "on": "“Up to the day” in the Season step",
    "runs": "“A file of past runs” in the Season step",
    **dict.fromkeys(("covariate", "covariate_file"), "“Add a covariate” in the Forecast step"),
    "stock": "“Stock” in the Data step",
    "point": "“The reference point to keep” in the Limit step",
    "fishery": "“Ages that are fished” in the Advice step",
}
POINTS = {
    "spawners_msy": "point of largest sustained yield",
    "spawners_gen": "point that rebuilds to the largest yield in one generation",
    "spawners_half": "point of half the most recruits",
    "spawners_max": "point of most recruits",
    "spawners_replacement": "unfished level",
}
_FLAG = re.compile(r"(?<![\w-])--([a-z][a-z-]+)")
_KEY = re.compile(r"(?<!\w)\[([a-z]+)\]|`([a-z_]+)`|\b([a-z_]{2,}) = [\w\"{\[]")
_BETWEEN_CLAUSES = re.compile(r"(?<=[.?;]) ")
_PLAIN_REMEDY = re.compile(r"(.+), or ")
_OWN_FILE = re.compile(r"^((river|forecast)\.toml|The DataFrame)[:,] ")


def plain(message: str, pointing: bool = True) -> str:
    """`pointing` says which control does the same. It is not needed where that stands beside the message."""
    return "\n".join(_plain_line(line, pointing) for line in message.split("\n"))


def _plain_line(line: str, pointing: bool) -> str:
    """The first clause gives the cause. A later one that says what to type gives way to the control for it."""
    if _OWN_FILE.match(line):
        line = _OWN_FILE.sub("", line)
        line = line[:1].upper() + line[1:]
    kept, controls = [], []
    for number, clause in enumerate(_BETWEEN_CLAUSES.split(line)):
        flags = [flag.replace("-", "_") for flag in _FLAG.findall(clause)]
        keys = ["".join(groups) for groups in _KEY.findall(clause) if not groups[1].startswith(HOLDS)]  # no columns
        known = [CONTROLS[name] for name in (*flags, *keys) if name in CONTROLS]
        controls += known or [FURTHER] * bool(keys)
        if number == 0 and flags:
            kept.append(_before_its_flag(clause))
        elif number == 0 or not (flags or known):
            kept.append(clause)
        elif (remedy := _PLAIN_REMEDY.match(clause)) and not (_FLAG.search(remedy[1]) or _KEY.search(remedy[1])):
            kept.append(f"{remedy[1]}.")
        elif kept[-1].endswith(";") and not clause.endswith(";"):
            kept[-1] = kept[-1].removesuffix(";") + "."
    line = re.sub(r"\bspawners_[a-z]+", lambda name: POINTS.get(name[0], name[0]), " ".join(kept))
    line = re.sub(r"`([^`]+)`", r"'\1'", line)
    return f"{line} See {' and '.join(dict.fromkeys(controls))}." if controls and pointing else line


def _before_its_flag(clause: str) -> str:
    cause = re.match(r"(.*\w.*)[,:] ", _FLAG.split(clause)[0])
    return f"{cause[1]}." if cause else _FLAG.sub(lambda flag: f"the {flag[1].replace('-', ' ')}", clause)
