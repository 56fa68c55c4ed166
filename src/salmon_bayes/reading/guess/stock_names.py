"""Whether a sheet's name, or a heading, may be a river's. Otherwise it says what was counted, or how."""

import re

from salmon_bayes.reading.cells import names
from salmon_bayes.reading.cells.age_headers import FISH_WORDS

_NOT_NAMES = (FISH_WORDS - {"fish", "run"}) | names.vocabulary(
    "age year brood smolts sheet feuil feuille tabelle ark table tableau data donnees raw brut old new ancien copy "
    "copie backup original revised corrected final draft version v update updated current previous forecast model "
    "observed predicted mean median lower upper low high min max sd cv se ci sample samples sampled aged rod net nets "
    "trap weir counter fishery sport commercial subsistence released retained killed broodstock marked unmarked "
    "clipped unclipped origin nor hor ecloserie weight kg thousands scenario method adjusted unadjusted expanded "
    "input output calc calculations test example exemple summary resume bilan run to by and"
)
_VERSIONS = names.vocabulary("old copy copie backup draft revised share")


def could_name_a_stock(text: str) -> bool:
    """'Lower Alder' may. 'Escapement', 'Alder (old)', 'Sheet2' and '2019' do not."""
    words = {word for word in names.words(text) if len(word) > 1 and not word.isdecimal()}
    is_a_version = words & _VERSIONS or re.search(r"\(\d\)$", text)
    is_lettered = re.fullmatch(r"(?i)(river|rivière|stock) \w{1,2}", text) is not None
    return is_lettered or (bool(words - _NOT_NAMES - {"fish"}) and not is_a_version)


def names_a_total(text: str) -> bool:
    words = names.words(text)
    return bool(words & {"total", "summary", "resume", "bilan"}) and len(words) < 4
