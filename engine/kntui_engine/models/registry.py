"""The table of all models, by the name that a scenario uses for each."""

from kntui_engine.models.automaton import Automaton
from kntui_engine.models.given import GivenNetwork
from kntui_engine.models.kauffman import Kauffman
from kntui_engine.models.model import Model

MODELS: dict[str, type[Model]] = {
    Kauffman.name: Kauffman,
    Automaton.name: Automaton,
    GivenNetwork.name: GivenNetwork,
}
