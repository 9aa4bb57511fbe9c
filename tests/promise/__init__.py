"""The first promise: a program written against the first release keeps working.

What a version offers is a mapping from a subject, such as "command why", to its parts, such as "--json".
`released.txt` has a line for each subject. It was made by copying this folder into a checkout of commit
2582c59 and running `python -m tests.promise` there, and is never edited.
"""

from pathlib import Path

RELEASED = Path(__file__).with_name("released.txt")
# A part that a caller must give. Unlike any other it may go, and may not be added.
NEEDS = "needs:"


def read(path=RELEASED):
    lines = (line.split(" = ") for line in path.read_text(encoding="utf-8").splitlines())
    return {subject: set(parts.split()) - {"-"} for subject, parts in lines}


def write(offers, path=RELEASED):
    lines = (f"{subject} = {' '.join(sorted(parts)) or '-'}\n" for subject, parts in sorted(offers.items()))
    path.write_text("".join(lines), encoding="utf-8")


def breaks(released, offered):
    """A sentence for each thing that would stop a program written against `released`."""
    found = []
    for subject, parts in sorted(released.items()):
        if subject not in offered:
            found.append(f"{subject} is gone.")
            continue
        for part in sorted(parts ^ offered[subject]):
            if part in parts and not part.startswith(NEEDS):
                found.append(f"{subject} has lost {part}.")
            elif part not in parts and part.startswith(NEEDS):
                found.append(f"{subject} now needs {part.removeprefix(NEEDS)}.")
    return found
