"""The book's words for stages and vital rates."""

_STAGES = {
    "female1": "young female",
    "female2": "old female",
    "female3": "post-reproductive female",
    "male1": "young male",
    "male2": "old male",
}


def label(name: str) -> str:
    """A stage or vital rate in words.

    >>> label("female1_survival"), label("male2"), label("female_share")
    ('young-female survival', 'old male', 'female share')
    """
    stage, _, rate = name.partition("_")
    words = _STAGES.get(stage, stage)
    if rate and words.count(" ") == 1 and "-" not in words:
        words = words.replace(" ", "-")
    return f"{words} {rate.replace('_', ' ')}".strip()


def heading(name: str) -> str:
    """`label` with a capital, for a table or an axis."""
    words = label(name)
    return words[:1].upper() + words[1:]
