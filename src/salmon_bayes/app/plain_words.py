"""The library's messages, without the flags and TOML keys that a user of the page has never seen."""

import re

READ_IT = "“Read the table another way”"
FURTHER = "“Further settings” in the Advice step"
VARIATION = "“How the fish vary between years” in the Advice step"
UNIT = "“The counts are in” in the Data step"
MODEL = "“Change the model” in the Limit step"
# The control that does the work of each flag or key.
CONTROLS = {
    **dict.fromkeys(("column", "columns", "layout", "age_notation", "sheet", "decimal"), READ_IT),
    **dict.fromkeys(("per_recruit", "smolt_age", "return_age", "curve", "productivity", "mean_correction"), MODEL),
    **dict.fromkeys(("samples", "female_share_year_sd", "fecundity_year_cv"), VARIATION),
    **dict.fromkeys(("fish_per_count", "multiplier"), UNIT),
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
_KEY = re.compile(r"(?<!\w)\[([a-z]+)\]|`([a-z_]+)`|\b([a-z_]{3,}) = [\w\"{\[]")
_BETWEEN_CLAUSES = re.compile(r"(?<=[.?;]) ")
_OWN_FILE = re.compile(r"^(river|forecast)\.toml[:,] (?:key )?")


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
        keys = ["".join(groups) for groups in _KEY.findall(clause)]
        known = [CONTROLS[name] for name in (*flags, *keys) if name in CONTROLS]
        controls += known or [FURTHER] * bool(keys)
        if number == 0 and flags:
            kept.append(_before_its_flag(clause))
        elif number == 0 or not (flags or known):
            kept.append(clause)
        elif kept[-1].endswith(";") and not clause.endswith(";"):
            kept[-1] = kept[-1].removesuffix(";") + "."
    line = re.sub(r"\bspawners_[a-z]+", lambda name: POINTS.get(name[0], name[0]), " ".join(kept))
    return f"{line} See {' and '.join(dict.fromkeys(controls))}." if controls and pointing else line


def _before_its_flag(clause: str) -> str:
    cause = re.match(r"(.*\w.*)[,:] ", _FLAG.split(clause)[0])
    return f"{cause[1]}." if cause else _FLAG.sub(lambda flag: f"the {flag[1].replace('-', ' ')}", clause)
