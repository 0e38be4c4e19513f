from .from_grammar.generator import GrammarGenerator as GrammarGenerator
from .generator import Batch as Batch
from .generator import Generator as Generator
from .models import load_model as load_model
from .report.demo import Demo as Demo
from .report.demo import run_demo as run_demo
from .report.rules import draw_rules as draw_rules
