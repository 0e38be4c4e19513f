from .from_grammar.generator import GrammarGenerator as GrammarGenerator
from .generator import Batch as Batch
from .generator import Generator as Generator
from .models import load_model as load_model
