"""A command's words, as each shell takes them."""

import re
from collections.abc import Sequence

POSIX, POWERSHELL, CMD = "macOS or Linux", "Windows PowerShell", "cmd.exe"


def listed(commands: Sequence[Sequence[str]]) -> str:
    """One list of lines, or one for each shell where a word needs different quotes."""
    lists = {
        shell: "\n".join("    " + " ".join(_quoted(word, shell) for word in words) for words in commands)
        for shell in (POSIX, POWERSHELL, CMD)
    }
    if len(set(lists.values())) == 1:
        return lists[POSIX]
    return "\n\n".join(f"In {shell}:\n\n{lines}" for shell, lines in lists.items())


def _quoted(word: str, shell: str) -> str:
    """Double quotes serve everywhere, unless the word has a mark that a shell expands inside them."""
    if re.fullmatch(r"[\w./=-]+", word):
        return word
    if shell == POSIX and re.search(r'["$`!\\]', word):
        return "'" + word.replace("'", "'\\''") + "'"
    if shell == POWERSHELL and re.search(r'["$`]', word):
        return "'" + word.replace("'", "''").replace('"', '\\"') + "'"
    return '"' + word.replace('"', '""') + '"'
