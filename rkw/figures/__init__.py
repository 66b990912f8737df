"""The book's figures. A result goes in, and a Matplotlib `Figure` comes out.

>>> float(life_cycle().get_figwidth())
7.0
"""

from rkw import _public
from rkw.figures.demography import *
from rkw.figures.fishing import *
from rkw.figures.interactions import *
from rkw.figures.life_tables import *
from rkw.figures.outlook import *
from rkw.figures.perturbation import *
from rkw.figures.populations import *
from rkw.figures.scenarios import *
from rkw.figures.since_2011 import *
from rkw.figures.status import *
from rkw.figures.transients import *
from rkw.figures.viability import *
from rkw.figures.whale_by_whale import *

__all__ = _public(globals())
