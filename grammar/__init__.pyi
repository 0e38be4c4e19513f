from .induction.induce import Induction as Induction
from .induction.induce import induce as induce
from .model import Derivation as Derivation
from .model import Grammar as Grammar
from .model import Production as Production
from .rewriting import derive as derive
from .storage import read_grammar as read_grammar
from .storage import write_grammar as write_grammar
