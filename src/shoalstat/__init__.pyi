from . import abundance as abundance
from . import kriging as kriging
from . import ledger as ledger
from . import plots as plots
from . import schools as schools
from . import simulate as simulate
from . import survey as survey
from . import variogram as variogram
from .errors import InputError as InputError
from .errors import ShoalstatWarning as ShoalstatWarning
from .survey import Survey as Survey
from .survey import read_survey as read_survey

__version__: str
