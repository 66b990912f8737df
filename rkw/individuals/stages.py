"""The ages and stages of Ward et al. (2013). Age is the year less the year of birth."""

import numpy as np
from numpy.typing import ArrayLike

SEXES = ("F", "M", "U")
FEMALE, MALE, UNKNOWN = range(3)

ADULT_AGE = 10
LAST_BREEDING_AGE = 42
OLD_MALE_AGE = 22
SIRE_AGE = 13
BREEDING_AGES = np.arange(ADULT_AGE, LAST_BREEDING_AGE + 1)

STAGES = (
    "calf",
    "juvenile",
    "reproductive female",
    "post-reproductive female",
    "young male",
    "old male",
)

#: The first age of each class in the pod tallies. No stage or summary cuts across a class.
AGE_CLASSES = (0, 1, ADULT_AGE, 21, OLD_MALE_AGE, 31, LAST_BREEDING_AGE + 1)


def stage_of(age: ArrayLike, female: ArrayLike) -> np.ndarray:
    """The position in `STAGES` of each whale.

    The memorandum lists reproductive females as 11-42 once, which leaves age 10 in no stage,
    and as 10-42 everywhere else.

    >>> stage_of([0, 9, 10, 42, 43], female=True).tolist()
    [0, 1, 2, 2, 3]
    """
    age = np.asarray(age)
    adult = np.where(female, 2 + (age > LAST_BREEDING_AGE), 4 + (age >= OLD_MALE_AGE))
    return np.where(age >= ADULT_AGE, adult, np.minimum(age, 1))


def age_class(age: ArrayLike) -> np.ndarray:
    """The first age of the class that holds each age."""
    return np.asarray(AGE_CLASSES)[np.searchsorted(AGE_CLASSES, age, side="right") - 1]
